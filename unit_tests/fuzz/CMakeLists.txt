add_executable(ieti-fuzz Fuzz.cpp)
target_link_libraries(ieti-fuzz PRIVATE ieti_internal)
target_link_options(ieti-fuzz PRIVATE -fsanitize=fuzzer)
