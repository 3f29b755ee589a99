add_executable(fit_public fit_public.c)
target_include_directories(fit_public PRIVATE ../../core)
target_link_libraries(fit_public PRIVATE headwater_core Threads::Threads)

add_executable(match_claims match_claims.c)
target_include_directories(match_claims PRIVATE ../../core)
target_link_libraries(match_claims PRIVATE headwater_core)
