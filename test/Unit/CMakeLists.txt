imp_add_subdirectories()
