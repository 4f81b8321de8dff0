#include "runtime/thread_pool.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "runtime/execution.h"
#include "runtime/threads.h"

namespace moco {
namespace {

// Long enough to bridge a round trip through JavaScript; waking a sleeper costs more than a small kernel.
constexpr std::chrono::microseconds kPatience{300};

// Busy-waits at first, then gives way to other threads.
void relax(unsigned attempt) {
  if (attempt >= 256) return std::this_thread::yield();
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

struct Region {
  size_t parts;
  void (*task)(void*, size_t);
  void* context;
  Execution& execution;
  std::atomic<size_t> nextPart{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure{};

  void work() noexcept {
    try {
      for (size_t part; !failed && (part = nextPart++) < parts;) {
        checkpoint();
        task(context, part);
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
};

class Pool {
 public:
  // Never destroyed: its threads outlive static destructors.
  static Pool& instance() {
    static Pool& pool = *new Pool;
    return pool;
  }

  bool tryShare(Region& region) {
    if (taken_.exchange(true)) return false;
    hire(std::min(region.execution.threads(), cores_) - 1);
    makeRoom();
    region_ = &region;
    ++generation_;
    if (sleepers_ > 0) {
      std::lock_guard lock(mutex_);
      wake_.notify_all();
    }
    region.work();
    region_ = nullptr;
    for (unsigned attempt = 0; visitors_ > 0; ++attempt) relax(attempt);
    taken_ = false;
    return true;
  }

 private:
  Pool() { helpers_.reserve(cores_); }

  void hire(size_t wanted) {
    while (helpers_.size() < wanted) {
      const auto helper =
          startThread("moco-helper", [this, seat = helpers_.size(), seen = generation_.load()] { help(seat, seen); });
      // If the system allows no more threads, those we have do the same work.
      if (!helper) return void(cores_ = helpers_.size() + 1);
      helpers_.push_back(*helper);
      ownersProcessor_ = -1;
    }
  }

  // Linux often wakes a helper on its waker's processor although another is idle, and leaves it there for longer than
  // a short solve takes.
  void makeRoom() {
    const int processor = currentProcessor();
    if (std::exchange(ownersProcessor_, processor) != processor) keepOffProcessor(helpers_, processor);
  }

  void help(size_t seat, uint64_t seen) {
    for (;;) {
      awaitGenerationAfter(seen);
      seen = generation_;
      // Announced before the region is read, so its owner cannot leave while we hold the pointer.
      ++visitors_;
      if (Region* region = region_; region && seat + 1 < region->execution.threads()) {
        Execution::Scope scope(region->execution);
        region->work();
      }
      --visitors_;
    }
  }

  void awaitGenerationAfter(uint64_t seen) {
    const auto deadline = std::chrono::steady_clock::now() + kPatience;
    for (unsigned attempt = 0; generation_ == seen; ++attempt) {
      relax(attempt);
      if (attempt < 256 || std::chrono::steady_clock::now() < deadline) continue;
      std::unique_lock lock(mutex_);
      ++sleepers_;
      wake_.wait(lock, [&] { return generation_ != seen; });
      --sleepers_;
    }
  }

  std::atomic<bool> taken_{false};
  size_t cores_ = std::max(1u, std::thread::hardware_concurrency());
  std::vector<pthread_t> helpers_;
  int ownersProcessor_ = -1;
  alignas(64) std::atomic<uint64_t> generation_{0};
  std::atomic<Region*> region_{nullptr};
  alignas(64) std::atomic<int> visitors_{0};
  std::atomic<int> sleepers_{0};
  std::mutex mutex_;
  std::condition_variable wake_;
};

}  // namespace

void runParts(size_t parts, void (*task)(void*, size_t), void* context) {
  Region region{parts, task, context, Execution::current()};
  const bool worthSharing = parts > 1 && region.execution.threads() > 1;
  if (!worthSharing || !Pool::instance().tryShare(region)) region.work();
  if (region.failure) std::rethrow_exception(region.failure);
}

}  // namespace moco
