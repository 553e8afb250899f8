// The C interface between lzwcam and one Verilated module.
#include "Vdesign.h"
#include <cstdint>

#define COUNTS_LINES @COUNTS_LINES@
#if COUNTS_LINES
#include "verilated_cov.h"
#include <dlfcn.h>
#include <unistd.h>
#endif

#define EXPORT extern "C" __attribute__((visibility("default")))

using Pin = unsigned __int128;

static Pin pin(uint64_t port) { return port; }

template <std::size_t WORDS>
static Pin pin(const VlWide<WORDS>& port) {
    Pin value = 0;
    for (std::size_t word = WORDS; word-- > 0;) value = value << 32 | port[word];
    return value;
}

template <typename Narrow>
static void drive(Narrow& port, Pin value) { port = value; }

template <std::size_t WORDS>
static void drive(VlWide<WORDS>& port, Pin value) {
    for (std::size_t word = 0; word < WORDS; word++) port[word] = value >> 32 * word;
}

struct Instance {
    VerilatedContext context;
    Vdesign* top;
};

EXPORT Instance* lzwcam_new(int seed) {
    Instance* instance = new Instance;
    // Every register and RAM without an initial value starts at random.
    instance->context.randReset(2);
    instance->context.randSeed(seed);
    instance->context.threads(1);
    Verilated::threadContextp(&instance->context);
    instance->top = new Vdesign{&instance->context};
    return instance;
}

EXPORT void lzwcam_delete(Instance* instance) {
    Verilated::threadContextp(&instance->context);
#if COUNTS_LINES
    static int files = 0;
    Dl_info library;
    dladdr(&files, &library);
    auto name = library.dli_fname + ("." + std::to_string(getpid()) + "." + std::to_string(files++) + ".dat");
    instance->context.coveragep()->write(name.c_str());
#endif
    delete instance->top;
    delete instance;
}

EXPORT void lzwcam_clock(Instance* instance, const Pin* in, Pin* out) {
    Vdesign* top = instance->top;
    top->@CLOCK@ = 0;
@INPUTS@
    top->eval();
@OUTPUTS@
    top->@CLOCK@ = 1;
    top->eval();
}
