# CPack reads this in a build with Ieti_NATIVE. A package of the sources holds no such code.
if(CPACK_INSTALL_CMAKE_PROJECTS)
  message(FATAL_ERROR "This build uses this machine's instruction set, so its package would crash on "
    "older processors. Configure with -DIeti_NATIVE=OFF, or use the preset \"package\".")
endif()
