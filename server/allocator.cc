// Both programs allocate with jemalloc, which reads its settings from this variable.
// A job touches hundreds of megabytes once each, and huge pages save most of the page faults.
// Large blocks are reused like small ones, and not cleared by the kernel again.
// The background thread gives memory back while the server is idle.
// Each arena keeps huge pages of its own, so there are few.
#ifdef __linux__
extern "C" {
const char* malloc_conf = "thp:always,oversize_threshold:0,background_thread:true,narenas:4";
}
#endif
