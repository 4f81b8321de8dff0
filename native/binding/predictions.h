#pragma once

#include <napi.h>

namespace moco::binding {

// rowProducts
void definePredictions(Napi::Object exports);

}  // namespace moco::binding
