imp_add_library(Platform DEPENDS Source)
