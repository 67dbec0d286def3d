# The peers are dependencies of the benchmark only; those that are missing are left out.
add_custom_target(benchmarks)
add_dependencies(benchmarks drivers)
if(TARGET ieti_python)
  add_dependencies(benchmarks ieti_python)
endif()

function(ieti_add_peer name source)
  add_executable(peer-${name} ${source} )
  target_link_libraries(peer-${name} PRIVATE ieti_peer ieti_driver ${ARGN})
  add_dependencies(benchmarks peer-${name})
endfunction()

add_library(ieti_peer OBJECT Peer.cpp)
target_link_libraries(ieti_peer PUBLIC ieti_driver)

find_path(Ieti_CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
find_library(Ieti_CHOLMOD_LIBRARY cholmod)
if(Ieti_CHOLMOD_INCLUDE_DIR AND Ieti_CHOLMOD_LIBRARY)
  ieti_add_peer(cholmod CholmodPeer.cpp ${Ieti_CHOLMOD_LIBRARY})
  target_include_directories(peer-cholmod SYSTEM PRIVATE ${Ieti_CHOLMOD_INCLUDE_DIR})
endif()

find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(Ieti_PETSC IMPORTED_TARGET PETSc)
endif()
if(Ieti_PETSC_FOUND)
  ieti_add_peer(petsc PetscPeer.cpp PkgConfig::Ieti_PETSC)
endif()

if(TARGET ieti_muelu)
  ieti_add_peer(muelu MueLuPeer.cpp ${MueLu_LIBRARIES})
endif()

if(TARGET Ieti::Stratimikos AND TARGET ieti_muelu AND "ShyLU_DDFROSch" IN_LIST Trilinos_PACKAGE_LIST)
  add_executable(peer-application Application.cpp Frosch.cpp)
  # That file is FROSch's own code, in which GCC finds uninitialized variables.
  set_source_files_properties(Frosch.cpp PROPERTIES COMPILE_OPTIONS -w)
  target_link_libraries(peer-application PRIVATE ieti_settings Ieti::Stratimikos nlohmann_json::nlohmann_json
    ${ShyLU_DDFROSch_LIBRARIES} ${MueLu_LIBRARIES})
  add_dependencies(benchmarks peer-application)
endif()

add_library(ieti_count_messages MODULE CountMessages.cpp)
target_link_libraries(ieti_count_messages PRIVATE ieti_settings)
add_dependencies(benchmarks ieti_count_messages)
