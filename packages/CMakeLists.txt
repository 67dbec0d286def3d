file(GLOB public_headers CONFIGURE_DEPENDS public/*.hpp)

add_library(ieti SHARED)
add_library(Ieti::Ieti ALIAS ieti)
set_target_properties(ieti PROPERTIES EXPORT_NAME Ieti PUBLIC_HEADER "${public_headers}"
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(ieti PUBLIC Ieti::Trilinos)
target_include_directories(ieti INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/ieti>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/public>)

# The library with Ieti::Details, for the drivers, tests and benchmarks.
add_library(ieti_internal INTERFACE)
target_link_libraries(ieti_internal INTERFACE ieti ieti_settings)

ieti_add_package(common)
target_include_directories(ieti_common PUBLIC public)
ieti_add_package(geometry DEPENDS ieti_common)
ieti_add_package(formulas DEPENDS ieti_geometry muparser::muparser)
ieti_add_package(discretization DEPENDS ieti_formulas)
ieti_add_package(equations DEPENDS ieti_discretization)
# Their simd pragmas are hints, which Clang cannot follow under a sanitizer.
foreach(package formulas discretization)
  target_compile_options(ieti_${package} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
endforeach()
ieti_add_package(local_solvers DEPENDS ieti_common ieti_metis LAPACK::LAPACK)
ieti_add_package(substructuring DEPENDS ieti_local_solvers ${CMAKE_DL_LIBS}
  WITHOUT substructuring/coarse/Ieti_MueLuModule.cpp)
ieti_add_package(algebraic DEPENDS ieti_substructuring)
ieti_add_package(io DEPENDS ieti_geometry pugixml::pugixml yaml-cpp::yaml-cpp PNG::PNG ZLIB::ZLIB
  nlohmann_json::nlohmann_json)
ieti_add_package(simulation DEPENDS ieti_equations ieti_io ieti_substructuring)
ieti_add_package(analyses DEPENDS ieti_simulation)
# Only the analysis Modes needs Anasazi, and it is refused without. All that it uses is in the headers.
if("Anasazi" IN_LIST Trilinos_PACKAGE_LIST)
  set_source_files_properties(analyses/methods/Ieti_Eigensolver.cpp PROPERTIES COMPILE_DEFINITIONS IETI_HAS_ANASAZI)
endif()

# Parsing Trilinos' headers takes half the time of most sources. clang-tidy runs without this
# precompiled header, and so checks that each file includes what it needs.
target_precompile_headers(ieti_common PRIVATE <Kokkos_Core.hpp> <Teuchos_Comm.hpp> <Teuchos_ParameterList.hpp>)
foreach(package discretization local_solvers substructuring algebraic simulation analyses)
  target_precompile_headers(ieti_${package} REUSE_FROM ieti_common)
endforeach()

set(muelu_module ${CMAKE_SHARED_MODULE_PREFIX}ieti_muelu${CMAKE_SHARED_MODULE_SUFFIX})
set_source_files_properties(substructuring/coarse/Ieti_MultigridSolver.cpp PROPERTIES
  COMPILE_DEFINITIONS IETI_MUELU_MODULE="${muelu_module}")
set_source_files_properties(simulation/input/Ieti_Runtime.cpp PROPERTIES
  COMPILE_DEFINITIONS IETI_VERSION="${PROJECT_VERSION}")

# The module reaches MueLu's levels through Xpetra, which Trilinos plans to remove.
if(Ieti_ENABLE_MUELU AND "MueLu" IN_LIST Trilinos_PACKAGE_LIST AND "Xpetra" IN_LIST Trilinos_PACKAGE_LIST)
  add_library(ieti_muelu MODULE substructuring/coarse/Ieti_MueLuModule.cpp)
  target_include_directories(ieti_muelu PRIVATE public)
  target_link_libraries(ieti_muelu PRIVATE ieti_settings ${MueLu_LIBRARIES})
endif()

# A library of its own, so that other programs need not load Stratimikos' many.
if(TARGET Ieti::TrilinosStratimikos)
  add_library(ieti_stratimikos SHARED adapters/Ieti_Stratimikos.cpp)
  add_library(Ieti::Stratimikos ALIAS ieti_stratimikos)
  set_target_properties(ieti_stratimikos PROPERTIES EXPORT_NAME Stratimikos
    PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/adapters/Ieti_Stratimikos.hpp
    INSTALL_RPATH $ORIGIN VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_link_libraries(ieti_stratimikos PUBLIC ieti Ieti::TrilinosStratimikos PRIVATE $<BUILD_INTERFACE:ieti_internal>)
  target_include_directories(ieti_stratimikos INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/adapters>)
endif()

# These include Teuchos' validators, which before Trilinos 14 are not valid C++20.
if(Trilinos_VERSION VERSION_LESS 14 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_STANDARD GREATER 17)
  set_source_files_properties(common/text/Ieti_ParameterSchema.cpp substructuring/krylov/Ieti_BelosSolvers.cpp
    substructuring/coarse/Ieti_MueLuModule.cpp adapters/Ieti_Stratimikos.cpp
    analyses/methods/Ieti_Eigensolver.cpp PROPERTIES
    COMPILE_OPTIONS -std=c++17 SKIP_PRECOMPILE_HEADERS ON)
endif()

if(Ieti_BUILD_PYTHON)
  add_subdirectory(python)
endif()
