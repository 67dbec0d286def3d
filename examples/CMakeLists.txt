# Built as tests inside Ieti, or on its own against an installed Ieti.
cmake_minimum_required(VERSION 3.22)
if(NOT TARGET Ieti::Ieti)
  project(IetiExamples LANGUAGES CXX)
  find_package(Ieti REQUIRED)
endif()

# As tests they spend their time in the library, and this halves the time to compile them.
if(COMMAND ieti_add_mpi_test)
  add_compile_options($<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)
endif()

foreach(example simulation operators finite_elements heat transient)
  add_executable(example-${example} ${example}.cpp)
  target_link_libraries(example-${example} PRIVATE Ieti::Ieti $<TARGET_NAME_IF_EXISTS:ieti_settings>)
  if(COMMAND ieti_add_mpi_test)
    foreach(ranks 1 2 3)
      ieti_add_mpi_test(example-${example} ${ranks} $<TARGET_FILE:example-${example}>)
    endforeach()
  endif()
endforeach()

if(TARGET Ieti::Stratimikos AND "MueLu" IN_LIST Trilinos_PACKAGE_LIST)
  add_executable(example-elasticity tpetra/elasticity.cpp)
  target_link_libraries(example-elasticity PRIVATE Ieti::Stratimikos ${MueLu_LIBRARIES}
    $<TARGET_NAME_IF_EXISTS:ieti_settings>)
  if(COMMAND ieti_add_mpi_test)
    foreach(preconditioner Ieti MueLu)
      foreach(ranks 1 2 3)
        ieti_add_mpi_test(example-elasticity-${preconditioner} ${ranks} $<TARGET_FILE:example-elasticity>
          ${CMAKE_CURRENT_SOURCE_DIR}/tpetra/solver.xml ${preconditioner})
      endforeach()
    endforeach()
  endif()
endif()
