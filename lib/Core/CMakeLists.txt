imp_add_library(Core DEPENDS Source)
