# Defines Ieti::Trilinos: the part of Trilinos that Ieti uses, with MPI. The installed package
# configuration includes this file too.

if(TARGET Ieti::Trilinos)
  return()
endif()

# Debian's configuration looks for HDF5 and other C libraries.
enable_language(C)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos REQUIRED CONFIG)
foreach(ieti_package Tpetra Belos Amesos2)
  if(NOT ieti_package IN_LIST Trilinos_PACKAGE_LIST)
    message(FATAL_ERROR "Ieti needs a Trilinos with ${ieti_package}; ${Trilinos_DIR} has none")
  endif()
endforeach()

# Debian's Trilinos lists libraries of packages that it does not depend on, such as Scotch. Its
# shared libraries find what they need by themselves.
foreach(ieti_target IN LISTS Trilinos_LIBRARIES)
  if(TARGET ${ieti_target})
    get_target_property(ieti_links ${ieti_target} INTERFACE_LINK_LIBRARIES)
    foreach(ieti_link IN LISTS ieti_links)
      if(IS_ABSOLUTE "${ieti_link}" AND NOT EXISTS "${ieti_link}")
        list(REMOVE_ITEM ieti_links "${ieti_link}")
        set_target_properties(${ieti_target} PROPERTIES INTERFACE_LINK_LIBRARIES "${ieti_links}")
      endif()
    endforeach()
  endif()
endforeach()

add_library(Ieti::Trilinos INTERFACE IMPORTED GLOBAL)
foreach(ieti_directory IN LISTS Trilinos_INCLUDE_DIRS Trilinos_TPL_INCLUDE_DIRS)
  if(EXISTS "${ieti_directory}")
    target_include_directories(Ieti::Trilinos INTERFACE "${ieti_directory}")
  endif()
endforeach()
target_compile_definitions(Ieti::Trilinos INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(Ieti::Trilinos INTERFACE ${Amesos2_LIBRARIES} ${Belos_LIBRARIES} ${Tpetra_LIBRARIES} MPI::MPI_CXX)
if(Trilinos_VERSION VERSION_GREATER_EQUAL 17)
  target_compile_features(Ieti::Trilinos INTERFACE cxx_std_20)
else()
  target_compile_features(Ieti::Trilinos INTERFACE cxx_std_17)
endif()
if(Trilinos_CXX_COMPILER_FLAGS MATCHES "openmp")
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_link_libraries(Ieti::Trilinos INTERFACE OpenMP::OpenMP_CXX)
endif()
