#include "linalg/openblas.h"

#include <cblas.h>
#include <dlfcn.h>

#include <mutex>
#include <set>
#include <vector>

#include "runtime/address_space.h"

namespace moco {
namespace {

// OpenBLAS's BUFFER_SIZE on x86-64, with room for its padding. It is smaller on ARM.
constexpr size_t kBufferBytes = size_t{129} << 20;

std::mutex settingUp;

// A function of OpenBLAS, or of a library that it uses, which not every build exports. Null if this one does not.
void* optionalFunction(const char* name) {
  // Once, since it reads all of the library's symbols.
  static void* const handle = []() -> void* {
    Dl_info library;
    if (!dladdr(reinterpret_cast<void*>(&openblas_get_parallel), &library)) return nullptr;
    return dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  }();
  return handle ? dlsym(handle, name) : nullptr;
}

}  // namespace

void pinBlasToOneThread() {
  static const auto setOpenMpThreads = reinterpret_cast<void (*)(int)>(optionalFunction("omp_set_num_threads"));
  std::lock_guard lock(settingUp);
  openblas_set_num_threads(1);
  if (setOpenMpThreads) setOpenMpThreads(1);
}

bool blasIsThreadSafe() { return openblas_get_parallel() != OPENBLAS_SEQUENTIAL; }

bool addBlasBuffer(size_t calls) {
  static const auto take = reinterpret_cast<void* (*)(int)>(optionalFunction("blas_memory_alloc"));
  static const auto giveBack = reinterpret_cast<void (*)(void*)>(optionalFunction("blas_memory_free"));
  static auto& known = *new std::set<void*>;
  std::lock_guard lock(settingUp);
  // While all known buffers are held here, each running call may need a new one too.
  if (!systemGrants((1 + calls) * kBufferBytes)) return false;
  if (!take || !giveBack) return true;
  std::vector<void*> held;
  do {
    held.push_back(take(0));
  } while (!known.insert(held.back()).second);
  for (void* buffer : held) giveBack(buffer);
  return true;
}

}  // namespace moco
