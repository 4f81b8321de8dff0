#include "runtime/parallel.h"

#include <pthread.h>

#include <thread>

#include "runtime/failure.h"
#include "runtime/threads.h"
#include "support.h"

namespace moco {

TEST_CASE("a parallel loop visits each index once, also when nested") {
  forEachThreadCount([] {
    for (const size_t count : {0, 1, 5, 1000}) {
      std::vector<int> visits(count * 7);
      parallelFor(count, 100'000, [&](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i) forEachPart(7, [&](size_t part) { ++visits[7 * i + part]; });
      });
      CHECK_EQ(std::ranges::count(visits, 1), visits.size());
    }
  });
}

TEST_CASE("solves that compete for the pool get the bits that they get alone") {
  const Vector x = randomVector(60'000, 1), y = randomVector(60'000, 2);
  const auto sumOn = [&](size_t threads) {
    Execution execution(threads);
    const Execution::Scope scope(execution);
    return dot(x, y);
  };
  std::atomic<int> differences = 0;
  std::vector<std::thread> solves;
  for (const size_t threads : {2, 2, 3, 4, 8}) {
    solves.emplace_back([&, threads, alone = sumOn(threads)] {
      for (int round = 0; round < 300; ++round) differences += sumOn(threads) != alone;
    });
  }
  for (std::thread& solve : solves) solve.join();
  CHECK_EQ(differences.load(), 0);
}

#ifdef __linux__
TEST_CASE("threads are kept off one processor, within those that the caller may use") {
  cpu_set_t mine, theirs;
  REQUIRE_EQ(sched_getaffinity(0, sizeof mine, &mine), 0);
  std::atomic<bool> done{false};
  std::thread other([&] { done.wait(false); });
  const pthread_t handle = other.native_handle();
  for (int processor = 0; processor < CPU_SETSIZE; ++processor) {
    if (!CPU_ISSET(processor, &mine)) continue;
    keepOffProcessor({&handle, 1}, processor);
    pthread_getaffinity_np(handle, sizeof theirs, &theirs);
    CHECK_EQ(bool(CPU_ISSET(processor, &theirs)), CPU_COUNT(&mine) == 1);
    CPU_SET(processor, &theirs);
    CHECK(CPU_EQUAL(&mine, &theirs));
  }
  done = true;
  done.notify_one();
  other.join();
}
#endif

TEST_CASE("a failure in one part reaches the caller, and the pool goes on") {
  forEachThreadCount([] {
    CHECK_THROWS_AS(forEachPart(50, [](size_t part) { require(part != 31, "another part"); }), Failure);
    CHECK_EQ(sumOverIndices(100'000, [](size_t) { return 1.0; }), 100'000);
  });
}

TEST_CASE("cancelling lets each thread finish only the part that it holds") {
  forEachThreadCount([] {
    std::atomic<size_t> done = 0;
    const auto cancel = [&](size_t) {
      Execution::current().cancel();
      ++done;
    };
    CHECK_THROWS_AS(forEachPart(1000, cancel), Cancelled);
    CHECK_LE(done.load(), Execution::current().threads());
  });
}

}  // namespace moco
