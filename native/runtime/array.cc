#include "runtime/array.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "runtime/address_space.h"
#include "runtime/memory_limit.h"
#include "runtime/region_allocator.h"
#include "runtime/threads.h"

namespace moco {
namespace {

constexpr size_t kCacheLine = 64, kHugePage = size_t{2} << 20;

#ifdef __SANITIZE_ADDRESS__
constexpr size_t kSmallestShared = SIZE_MAX, kSmallestMapping = SIZE_MAX;  // The sanitizer only guards the heap.
#else
constexpr size_t kSmallestShared = 32 << 10, kSmallestMapping = kHugePage;
#endif

std::atomic<size_t> mappedBytes{0}, mostMappedBytes{SIZE_MAX};

size_t wholePages(size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

// Null if the system refuses.
void* mapHugePages(size_t length) {
  // The excess is given back at once. It allows for alignment, and shows that the host has room left.
  constexpr size_t kExcess = kHugePage + kBytesLeftToHost;
  void* mapping = mmap(nullptr, length + kExcess, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  const auto address = reinterpret_cast<uintptr_t>(mapping);
  const size_t lead = wholePages(address) - address;
  char* aligned = static_cast<char*>(mapping) + lead;
  if (lead > 0) munmap(mapping, lead);
  munmap(aligned + length, kExcess - lead);
#ifdef MADV_HUGEPAGE
  madvise(aligned, length, MADV_HUGEPAGE);
#endif
  return aligned;
}

// For arrays below a huge page, most of which the heap would map afresh, at a fault for each page. The region begins
// with a few small pages, so that a tiny problem does not pay for clearing a huge one. Empty if the system refuses.
std::span<char> mapSharedRegion() {
  constexpr size_t kBytes = 18 << 20, kOnSmallPages = 256 << 10;
  char* const mapping = static_cast<char*>(mapHugePages(kBytes));
  if (!mapping) return {};
  munmap(mapping, kHugePage - kOnSmallPages);
  return std::span(mapping, kBytes).subspan(kHugePage - kOnSmallPages);
}

// Never destroyed: threads outlive static destructors.
RegionAllocator& sharedPages() {
  static RegionAllocator& pages = *new RegionAllocator(mapSharedRegion());
  return pages;
}

// A process's first long array is its problem's, and the solve will want many like it. Another core clears their pages
// while JavaScript is still setting that up, which saves a tenth of a short first solve.
void anticipatePages([[maybe_unused]] char* first, [[maybe_unused]] size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  constexpr size_t kLeastBytes = 256 << 10, kArraysToCome = 16;
  static std::atomic<bool> anticipated{false};
  if (bytes < kLeastBytes || anticipated.exchange(true) || std::thread::hardware_concurrency() < 2) return;
  const uintptr_t begin = wholePages(reinterpret_cast<uintptr_t>(first + bytes));
  const uintptr_t end = std::min(begin + kArraysToCome * bytes, reinterpret_cast<uintptr_t>(sharedPages().end()));
  startAside("moco-pages", [begin, end] {
    // One at a time, since other threads cannot map memory meanwhile. A refusal only costs time.
    for (uintptr_t page = begin; page < end; page += kHugePage)
      madvise(reinterpret_cast<void*>(page), kHugePage, MADV_POPULATE_WRITE);
  });
#endif
}

}  // namespace

void limitLargeArrays(size_t bytes) { mostMappedBytes = bytes; }

void* allocateBytes(size_t bytes) {
  if (bytes < kSmallestMapping) {
    // An odd number of lines keeps arrays of the same length out of each other's cache sets.
    const size_t lines = (bytes + kCacheLine - 1) / kCacheLine | 1;
    void* shared = bytes >= kSmallestShared ? sharedPages().allocate(lines * kCacheLine) : nullptr;
    if (shared) anticipatePages(static_cast<char*>(shared), bytes);
    return shared ? shared : ::operator new (bytes, std::align_val_t{kCacheLine});
  }
  const size_t length = wholePages(bytes);
  if (void* memory = (mappedBytes += length) <= mostMappedBytes ? mapHugePages(length) : nullptr) return memory;
  mappedBytes -= length;
  throw std::bad_alloc();
}

void freeBytes(void* memory, size_t bytes) noexcept {
  if (bytes >= kSmallestMapping) {
    munmap(memory, wholePages(bytes));
    mappedBytes -= wholePages(bytes);
  } else if (bytes < kSmallestShared || !sharedPages().free(memory)) {
    ::operator delete (memory, std::align_val_t{kCacheLine});
  }
}

void moveValues(Vector from, double* to) {
  constexpr size_t kPageValues = kHugePage / sizeof(double);
  const bool mapped = from.capacity() * sizeof(double) >= kSmallestMapping;
  for (size_t first = 0; first < from.size(); first += kPageValues) {
    std::copy_n(&from[first], std::min(kPageValues, from.size() - first), to + first);
    if (mapped) madvise(&from[first], kHugePage, MADV_DONTNEED);
  }
}

}  // namespace moco
