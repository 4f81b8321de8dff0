#pragma once

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

namespace moco {

// Hands out parts of a region that it borrows. The lowest gap that fits is taken, so that few pages are ever touched.
// Any thread may call it. Each call looks through the parts in use, so they should be few.
class RegionAllocator {
 public:
  explicit RegionAllocator(std::span<char> region) : region_(region) {}

  const char* end() const { return region_.data() + region_.size(); }

  // Null if no gap is long enough.
  void* allocate(size_t bytes) {
    const std::lock_guard lock(mutex_);
    size_t start = 0;
    auto next = used_.begin();
    for (; next != used_.end() && next->start - start < bytes; ++next) start = next->end;
    if (region_.size() - start < bytes) return nullptr;
    used_.insert(next, {start, start + bytes});
    return region_.data() + start;
  }

  // Returns false, and does nothing, for memory that came from elsewhere.
  bool free(void* memory) noexcept {
    const size_t start = reinterpret_cast<uintptr_t>(memory) - reinterpret_cast<uintptr_t>(region_.data());
    if (start >= region_.size()) return false;
    const std::lock_guard lock(mutex_);
    used_.erase(std::ranges::lower_bound(used_, start, {}, &Part::start));
    return true;
  }

 private:
  struct Part {
    size_t start, end;
  };

  const std::span<char> region_;
  std::mutex mutex_;
  // In order.
  std::vector<Part> used_;
};

}  // namespace moco
