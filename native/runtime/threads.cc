#include "runtime/threads.h"

#include <sched.h>

#include <memory>
#include <mutex>

#include "runtime/address_space.h"

namespace moco {
namespace {

// What BLAS and FFTW are used to from glibc. std::thread would get 512 KB on macOS and 128 KB with musl.
constexpr size_t kStackBytes = size_t{8} << 20;

struct Start {
  const char* name;
  std::function<void()> body;
};

void* begin(void* argument) {
  const std::unique_ptr<Start> start(static_cast<Start*>(argument));
#ifdef __linux__
  pthread_setname_np(pthread_self(), start->name);
#endif
  start->body();
  return nullptr;
}

}  // namespace

std::optional<pthread_t> startThread(const char* name, std::function<void()> body) {
  if (!systemGrants(kStackBytes)) return std::nullopt;
  auto start = std::make_unique<Start>(Start{name, std::move(body)});
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_t thread;
  const bool started = pthread_create(&thread, &attributes, begin, start.get()) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) return std::nullopt;
  start.release();
  return thread;
}

void startAside(const char* name, std::function<void()> body) {
  // A detached thread's handle is void once it has ended, so it waits to be placed.
  const auto placing = std::make_shared<std::mutex>();
  const std::lock_guard untilPlaced(*placing);
  const auto thread = startThread(name, [placing, body = std::move(body)] {
    const std::lock_guard placed(*placing);
    body();
  });
  if (thread) keepOffProcessor({&*thread, 1}, currentProcessor());
}

#ifdef __linux__
int currentProcessor() { return sched_getcpu(); }

void keepOffProcessor(std::span<const pthread_t> threads, int processor) {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  if (CPU_COUNT(&allowed) > 1) CPU_CLR(processor, &allowed);
  // A refusal only costs time.
  for (const pthread_t thread : threads) pthread_setaffinity_np(thread, sizeof allowed, &allowed);
}
#else
int currentProcessor() { return -1; }

void keepOffProcessor(std::span<const pthread_t>, int) {}
#endif

}  // namespace moco
