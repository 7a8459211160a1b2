#include "netcdf/abandon.h"

#include <fcntl.h>
#include <netcdf.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <tuple>

namespace ensda::netcdf {
namespace {

// The descriptor by which this process has a file open, or -1.
int descriptor_of(const std::string& path) {
  struct stat wanted {};
  if (stat(path.c_str(), &wanted) != 0) return -1;
  std::error_code fault;
  for (std::filesystem::directory_iterator entry("/dev/fd", fault), end; !fault && entry != end;
       entry.increment(fault)) {
    const int descriptor = static_cast<int>(std::strtol(entry->path().filename().c_str(), nullptr, 10));
    struct stat found {};
    if (fstat(descriptor, &found) == 0 && found.st_dev == wanted.st_dev && found.st_ino == wanted.st_ino) {
      return descriptor;
    }
  }
  return -1;
}

// An empty file that takes no room on any disk, or -1.
int memory_file() {
#ifdef __linux__
  return memfd_create("ensda-abandoned", MFD_CLOEXEC);
#else
  return -1;
#endif
}

// HDF5 closes a file only once it has written out its caches, so it is given a file in memory to write them to.
void close_into_memory(int id, int descriptor) {
  const int original = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  if (original < 0) {
    nc_close(id);
    return;
  }
  if (const int stand_in = memory_file(); stand_in >= 0) {
    dup2(stand_in, descriptor);
    close(stand_in);
  }
  // A file that stays open must keep its inode, or HDF5 would take a later file for it. It can still give up its room.
  if (nc_sync(id) != NC_NOERR) {
    dup2(original, descriptor);
    std::ignore = ftruncate(original, 0);
  }
  nc_close(id);
  close(original);
}

}  // namespace

void abandon(int id, const std::string& path) {
  const int reason = errno;
  int format = 0;
  nc_inq_format(id, &format);
  const bool is_hdf5 = format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC;
  if (const int descriptor = is_hdf5 ? descriptor_of(path) : -1; descriptor >= 0) {
    close_into_memory(id, descriptor);
  } else {
    nc_abort(id);
  }
  errno = reason;
}

}  // namespace ensda::netcdf
