#include <dlfcn.h>

#include <mutex>

#include "binding/arrays.h"
#include "binding/certificate.h"
#include "binding/conic.h"
#include "binding/correlation.h"
#include "binding/eigenpairs.h"
#include "binding/interior.h"
#include "binding/job.h"
#include "binding/low_rank.h"
#include "binding/operators.h"
#include "binding/predictions.h"
#include "binding/rounding.h"
#include "binding/session.h"
#include "binding/text.h"
#include "runtime/interrupt_watch.h"

namespace {

void prepareProcess() {
  // Node unloads an addon with the last worker that used it, but our threads live on in its code.
  Dl_info self;
  if (dladdr(reinterpret_cast<void*>(&prepareProcess), &self)) dlopen(self.dli_fname, RTLD_LAZY | RTLD_NODELETE);
}

Napi::Value watchInterrupts(const Napi::CallbackInfo& info) {
  using namespace moco::binding;
  const auto field = [rule = toObject(info[0])](const char* name) { return static_cast<int>(toSize(rule.Get(name))); };
  moco::watchInterrupts({field("presses"), field("echoMs"), field("graceMs"), field("exitCode")});
  return info.Env().Undefined();
}

Napi::Object initialise(Napi::Env, Napi::Object exports) {
  static std::once_flag once;
  std::call_once(once, prepareProcess);
  using namespace moco::binding;
  define(exports, "watchInterrupts", watchInterrupts);
  defineJobs(exports);
  defineArrays(exports);
  defineOperators(exports);
  defineSession(exports);
  defineCertificate(exports);
  defineLowRank(exports);
  defineCorrelation(exports);
  defineInterior(exports);
  defineEigenpairs(exports);
  defineConic(exports);
  defineRounding(exports);
  defineText(exports);
  definePredictions(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(moco, initialise)
