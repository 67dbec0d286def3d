# The package is laid out in the build's folder python/. setup.py installs the component "python".

option(Ieti_REQUIRE_PYTHON "Fail if the Python package cannot be built, as setup.py asks" OFF)
mark_as_advanced(Ieti_REQUIRE_PYTHON)

# Unless a Python is named, the first that has NumPy; one earlier on the PATH may lack Debian's packages.
if(NOT Python_EXECUTABLE)
  find_program(Ieti_PYTHON_ON_PATH python3)
  foreach(python ${Ieti_PYTHON_ON_PATH} /usr/bin/python3)
    execute_process(COMMAND ${python} -c "import numpy" RESULT_VARIABLE missing OUTPUT_QUIET ERROR_QUIET)
    if(missing EQUAL 0)
      set(Python_EXECUTABLE ${python})
      break()
    endif()
  endforeach()
endif()
if(Python_EXECUTABLE)
  find_package(Python 3.9 COMPONENTS Interpreter Development.Module)
endif()
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT Python_FOUND OR NOT pybind11_FOUND)
  set(needs "it needs Python's headers, NumPy and pybind11; on Debian, python3-dev, python3-numpy and pybind11-dev")
  if(Ieti_REQUIRE_PYTHON)
    message(FATAL_ERROR "The Python package cannot be built: ${needs}")
  endif()
  message(STATUS "The Python package is left out: ${needs}")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/ieti)
Python_add_library(ieti_python MODULE WITH_SOABI Conversions.cpp Module.cpp Process.cpp Session.cpp Vectors.cpp)
target_link_libraries(ieti_python PRIVATE Ieti::Ieti ieti_settings pybind11::headers ${CMAKE_DL_LIBS})
set_target_properties(ieti_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  CXX_VISIBILITY_PRESET hidden INSTALL_RPATH $ORIGIN IETI_INTERPRETER ${Python_EXECUTABLE})
if(TARGET ieti_muelu)
  add_dependencies(ieti_python ieti_muelu)
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/ieti ieti/*.py ieti/*.pyi ieti/py.typed)
foreach(source IN LISTS sources)
  add_custom_command(OUTPUT ${package}/${source} DEPENDS ieti/${source}
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/ieti/${source} ${package}/${source})
  target_sources(ieti_python PRIVATE ${package}/${source})
endforeach()

# A wheel holds no links, so the library gets the name under which the module asks for it.
install(TARGETS ieti_python DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
install(FILES $<TARGET_FILE:ieti> DESTINATION . RENAME $<TARGET_SONAME_FILE_NAME:ieti> COMPONENT python EXCLUDE_FROM_ALL)
if(TARGET ieti_muelu)
  install(FILES $<TARGET_FILE:ieti_muelu> DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
endif()
