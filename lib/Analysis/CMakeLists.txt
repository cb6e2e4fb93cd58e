imp_add_library(Analysis DEPENDS Core)
