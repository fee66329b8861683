#include "client/decode/sandbox.h"

#ifdef LITHOGEN_SECCOMP
#include <fcntl.h>
#include <iconv.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "client/decode/gdal_files.h"
#endif

namespace lithogen::decode {

#ifdef LITHOGEN_SECCOMP
absl::Status EnterSandbox(uint64_t memory_bytes, uint64_t seconds) {
  const int descriptors = getdtablesize();
  for (int file = STDERR_FILENO + 1; file < descriptors; ++file) close(file);
  // What is loaded on demand must be loaded now. An open converter keeps its module.
  StartGdal();
  static std::vector<iconv_t> converters;
  for (const char* encoding : {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    converters.push_back(iconv_open("UTF-8", encoding));

  for (const auto& [resource, value] : {std::pair<int, rlim_t>{RLIMIT_DATA, memory_bytes},
                                        {RLIMIT_CPU, seconds},
                                        {RLIMIT_CORE, 0}}) {
    rlimit limit = {};
    getrlimit(resource, &limit);
    limit.rlim_cur = limit.rlim_max = std::min(value, limit.rlim_max);
    if (setrlimit(resource, &limit) != 0) return absl::ErrnoToStatus(errno, "setrlimit");
  }
  // Libraries take ENOENT to mean that an optional file is absent.
  const std::unique_ptr<void, void (*)(void*)> filter(seccomp_init(SCMP_ACT_ERRNO(ENOENT)),
                                                      seccomp_release);
  int error = filter ? 0 : -ENOMEM;
  const auto allow = [&](int call, const std::vector<scmp_arg_cmp>& conditions = {}) {
    if (error == 0)
      error = seccomp_rule_add_array(filter.get(), SCMP_ACT_ALLOW, call, conditions.size(),
                                     conditions.data());
  };
  for (const int call : {SCMP_SYS(read),         SCMP_SYS(pread64),        SCMP_SYS(lseek),
                         SCMP_SYS(fstat),        SCMP_SYS(close),          SCMP_SYS(brk),
                         SCMP_SYS(munmap),       SCMP_SYS(mremap),         SCMP_SYS(mprotect),
                         SCMP_SYS(madvise),      SCMP_SYS(futex),          SCMP_SYS(clock_gettime),
                         SCMP_SYS(gettimeofday), SCMP_SYS(getpid),         SCMP_SYS(gettid),
                         SCMP_SYS(getrandom),    SCMP_SYS(sysinfo),        SCMP_SYS(sched_yield),
                         SCMP_SYS(rt_sigaction), SCMP_SYS(rt_sigprocmask), SCMP_SYS(rt_sigreturn),
                         SCMP_SYS(exit),         SCMP_SYS(exit_group)})
    allow(call);
  // RLIMIT_DATA counts neither shared memory nor stacks.
  allow(SCMP_SYS(mmap), {{3, SCMP_CMP_MASKED_EQ, MAP_SHARED | MAP_GROWSDOWN, 0}});
  allow(SCMP_SYS(write), {{0, SCMP_CMP_EQ, STDOUT_FILENO, 0}});
  allow(SCMP_SYS(writev), {{0, SCMP_CMP_EQ, STDOUT_FILENO, 0}});
  // SQLite locks the database, and glibc's fstat is this call.
  allow(SCMP_SYS(fcntl), {{1, SCMP_CMP_EQ, F_SETLK, 0}});
  allow(SCMP_SYS(newfstatat), {{3, SCMP_CMP_EQ, AT_EMPTY_PATH, 0}});
  if (error == 0) error = seccomp_load(filter.get());
  return error == 0 ? absl::OkStatus() : absl::ErrnoToStatus(-error, "seccomp");
}
#else
absl::Status EnterSandbox(uint64_t /*memory_bytes*/, uint64_t /*seconds*/) {
  return absl::UnimplementedError("it was built without libseccomp");
}
#endif

}  // namespace lithogen::decode
