find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "The tests are left out: they need GoogleTest")
  return()
endif()

add_executable(ieti-tests Main.cpp Support.cpp HardProblems.cpp AdaptiveTest.cpp AutoTest.cpp StoppingTest.cpp
  AlgebraicTest.cpp Body.cpp SolverFaultTest.cpp SystemTest.cpp InMemoryTest.cpp ApiTest.cpp AssemblyTest.cpp
  FormulaTest.cpp GeometryCaseTest.cpp InexactTest.cpp LocalSolverTest.cpp MethodTest.cpp
  DiffusionTest.cpp ElasticityTest.cpp ElasticSolverTest.cpp
  MfemTest.cpp MisreadingTest.cpp KroneckerTest.cpp MergingTest.cpp MultifrontalTest.cpp MultilevelTest.cpp
  Bricks.cpp DiscontinuousTest.cpp DiscontinuousSolverTest.cpp SeamTest.cpp PeriodicTest.cpp SurfaceTest.cpp
  ReaderTest.cpp ReferenceTest.cpp RefusalTest.cpp SolveTest.cpp Spectrum.cpp SplineTest.cpp
  CombinationTest.cpp PlaceTest.cpp ProcessTest.cpp SlipTest.cpp StressTest.cpp TotalsTest.cpp)
# The tests spend their time in the library; these two halve the time to compile them.
set(light_optimization $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)
target_compile_options(ieti-tests PRIVATE ${light_optimization})
target_precompile_headers(ieti-tests PRIVATE <gtest/gtest.h> <Kokkos_Core.hpp> <Teuchos_ParameterList.hpp>
  <Tpetra_CrsMatrix.hpp> <random>)
target_link_libraries(ieti-tests PRIVATE ieti_internal GTest::gtest)
if(TARGET ieti_muelu)
  add_dependencies(ieti-tests ieti_muelu)
endif()

# More ranks than cores. Open MPI's variables for that differ between its versions; its flags do not.
execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE launcher ERROR_QUIET)
set(ieti_mpiexec ${MPIEXEC_EXECUTABLE})
if(launcher MATCHES "Open MPI|OpenRTE")
  list(APPEND ieti_mpiexec --oversubscribe --bind-to none)
endif()
list(JOIN ieti_mpiexec "|" launcher)
set(ieti_test_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMP_PROC_BIND=false PYTHONDONTWRITEBYTECODE=1
  IETI_DATA=${Ieti_EXTERNAL_DATA_DIR} IETI_BUILD=${PROJECT_BINARY_DIR} IETI_MPIEXEC=${launcher})
set(ieti_test_environment ${ieti_test_environment} PARENT_SCOPE)
set(ieti_mpiexec ${ieti_mpiexec} PARENT_SCOPE)

function(ieti_add_test name ranks)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${ieti_test_environment}" TIMEOUT 900)
  if(ranks GREATER 1)
    set_tests_properties(${name} PROPERTIES PROCESSORS 2)
  endif()
endfunction()

function(ieti_add_mpi_test name ranks)
  ieti_add_test(${name}.np${ranks} ${ranks} ${ieti_mpiexec} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${ARGN})
endfunction()

function(ieti_add_suite suite)
  foreach(ranks IN LISTS ARGN)
    ieti_add_mpi_test(${suite} ${ranks} $<TARGET_FILE:ieti-tests> --gtest_filter=${suite}.*)
    set_tests_properties(${suite}.np${ranks} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endfunction()

foreach(suite Spline Formula Assembly KroneckerMatrix LocalSolver Multifrontal Reader Mfem Seam Place Slip OwnThreads)
  ieti_add_suite(${suite} 1)
endforeach()
foreach(suite Solve Method GeometryCase Refusal Inexact Api Algebraic Multigrid Stopping Adaptive Auto)
  ieti_add_suite(${suite} 1 2 3)
endforeach()
foreach(suite Misreading Periodic Surface Diffusion Elasticity ElasticSolver Discontinuous Kronecker Merging
    Stress Totals Process)
  ieti_add_suite(${suite} 1 3)
endforeach()
foreach(suite DiscontinuousSolver SolverFault System InMemory Multilevel Combination)
  ieti_add_suite(${suite} 1 2 3)
endforeach()
if(TARGET Ieti::Stratimikos)
  target_sources(ieti-tests PRIVATE StratimikosTest.cpp)
  target_link_libraries(ieti-tests PRIVATE Ieti::Stratimikos)
  ieti_add_suite(Stratimikos 1 2 3)
endif()
ieti_add_suite(DiscontinuousAtSize 2)
ieti_add_suite(AutoAtSize 1 2)
ieti_add_suite(Ranks 2 3 7)
ieti_add_suite(ManyRanks 11)
ieti_add_suite(YetiConditions 2)
ieti_add_suite(SampleFiles 1 3)
ieti_add_suite(PaperCases 1 2)

# The frozen programs of each release, built as its users build them: without our warnings.
file(GLOB released_programs CONFIGURE_DEPENDS releases/*/examples/*.cpp)
foreach(source IN LISTS released_programs)
  string(REGEX REPLACE ".*/([^/]+)/examples/(.+)\\.cpp" "release-\\1-\\2" program ${source})
  file(STRINGS ${source} needs_stratimikos REGEX "Ieti_Stratimikos.hpp")
  if(needs_stratimikos AND NOT (TARGET Ieti::Stratimikos AND "MueLu" IN_LIST Trilinos_PACKAGE_LIST))
    continue()
  endif()
  add_executable(${program} ${source})
  target_compile_options(${program} PRIVATE ${light_optimization})
  target_link_libraries(${program} PRIVATE Ieti::Ieti)
  if(needs_stratimikos)
    target_link_libraries(${program} PRIVATE Ieti::Stratimikos ${MueLu_LIBRARIES})
  endif()
endforeach()

# The first Python that has the test's modules; one earlier on the PATH may lack them.
find_program(Ieti_PYTHON_ON_PATH python3)
foreach(python ${Ieti_PYTHON_ON_PATH} /usr/bin/python3)
  execute_process(COMMAND ${python} -c "import meshio, matplotlib, PIL" RESULT_VARIABLE missing
    OUTPUT_QUIET ERROR_QUIET)
  if(missing EQUAL 0 AND NOT ieti_python)
    set(ieti_python ${python})
  endif()
endforeach()
if(NOT ieti_python OR NOT Ieti_BUILD_DRIVERS)
  message(STATUS "The drivers' tests are left out: they need Python with meshio, matplotlib and PIL")
  return()
endif()
foreach(script driver saved_files output study docs hard_cases cases nonmatching releases packaging)
  ieti_add_test(${script} 2 ${ieti_python} ${CMAKE_CURRENT_SOURCE_DIR}/drivers/test_${script}.py)
endforeach()
set_tests_properties(packaging PROPERTIES LABELS packaging)
set_property(TEST packaging APPEND PROPERTY ENVIRONMENT IETI_TRILINOS_DIR=${Trilinos_DIR})
