#include "netcdf/library.h"

#include <dlfcn.h>
#include <netcdf.h>

#include <cerrno>

#include "core/error.h"

namespace ensda::netcdf {
namespace {

// A function of the HDF5 that netcdf-c was linked with, or null. Looking it up spares the build HDF5's headers.
template <typename Function>
Function* hdf5_function(const char* name) {
  Dl_info own{};
  if (dladdr(reinterpret_cast<void*>(&lock_library), &own) == 0) return nullptr;
  void* addon = dlopen(own.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  return addon == nullptr ? nullptr : reinterpret_cast<Function*>(dlsym(addon, name));
}

bool is_out_of_room(int cause) { return cause == ENOSPC || cause == EDQUOT || cause == EFBIG; }

void prepare_hdf5() {
  thread_local bool prepared = false;
  if (prepared) return;
  prepared = true;
  // HDF5's exit handler crashes on a file that could not be closed, as happens on a full disk.
  if (auto* dont_atexit = hdf5_function<int()>("H5dont_atexit")) dont_atexit();
  // netcdf-c silences HDF5's stack traces only on the thread that first calls it.
  if (auto* set_printer = hdf5_function<int(std::int64_t, void*, void*)>("H5Eset_auto2")) {
    set_printer(0, nullptr, nullptr);
  }
}

}  // namespace

std::unique_lock<std::mutex> lock_library() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  prepare_hdf5();
  errno = 0;
  return lock;
}

void check(int status, const std::string& subject) {
  if (status == NC_NOERR) return;
  // HDF5 reports every failure alike, but leaves the system's reason in errno.
  const int cause = is_out_of_room(errno) ? errno : status;
  const std::string reason = nc_strerror(cause);
  const char* code = is_out_of_room(cause) ? "ENSDA_DISK_FULL" : "ENSDA_INVALID_FILE";
  throw Error(status == NC_ENOMEM ? "ENSDA_OUT_OF_MEMORY" : code, subject.empty() ? reason : subject + ": " + reason);
}

std::vector<std::string> take_strings(std::vector<char*>& pointers) {
  std::vector<std::string> strings;
  strings.reserve(pointers.size());
  for (const char* text : pointers) strings.emplace_back(text == nullptr ? "" : text);
  nc_free_string(pointers.size(), pointers.data());
  return strings;
}

std::vector<const char*> pointers_to(const std::vector<std::string>& strings) {
  std::vector<const char*> pointers;
  pointers.reserve(strings.size());
  for (const std::string& text : strings) pointers.push_back(text.c_str());
  return pointers;
}

std::string library_version() {
  const std::string text = nc_inq_libvers();
  return text.substr(0, text.find(' '));
}

}  // namespace ensda::netcdf
