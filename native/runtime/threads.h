#pragma once

#include <pthread.h>

#include <functional>
#include <optional>
#include <span>

namespace moco {

// Starts a detached thread, if the system allows it. On Linux it shows in profilers under `name`.
std::optional<pthread_t> startThread(const char* name, std::function<void()> body);
// The same for a short errand, which begins on another processor than this thread's.
void startAside(const char* name, std::function<void()> body);

// The processor that runs this thread, or −1 where that cannot be told.
int currentProcessor();
// Lets the threads run wherever this one may, except on that processor.
void keepOffProcessor(std::span<const pthread_t> threads, int processor);

}  // namespace moco
