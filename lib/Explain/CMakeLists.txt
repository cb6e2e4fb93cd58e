imp_add_library(Explain DEPENDS Hoare Semantics)

# Each file of Assets becomes a string literal, so that imp needs none of them at run time.
file(GLOB assets CONFIGURE_DEPENDS Assets/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
foreach(asset ${assets})
  get_filename_component(name ${asset} NAME)
  file(READ ${asset} contents)
  file(CONFIGURE OUTPUT Assets/${name}.inc CONTENT "R\"asset(@contents@)asset\"\n" @ONLY)
endforeach()
target_include_directories(ImpExplain PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
