# Several libraries, so that a program links only what its commands need.
imp_add_subdirectories()
