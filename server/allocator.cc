// Both programs allocate with jemalloc, which reads its settings from this variable.
// A job touches hundreds of megabytes once each, and huge pages save most of the page faults.
// Large blocks are reused like small ones, and not cleared by the kernel again.
// The background thread gives memory back while the server is idle.
// There is one arena, so that a block that one thread has freed serves the others too.
#ifdef __linux__
#include <cerrno>
#include <cstdlib>

extern "C" {
const char* malloc_conf = "thp:always,oversize_threshold:0,background_thread:true,narenas:1";

// conda-forge's jemalloc leaves aligned_alloc to the C library, and then crashes when it frees such
// a block.
void* aligned_alloc(size_t alignment, size_t size) noexcept {
  void* block = nullptr;
  const int error =
      posix_memalign(&block, alignment < sizeof block ? sizeof block : alignment, size);
  if (error != 0) errno = error;
  return block;
}
}
#endif
