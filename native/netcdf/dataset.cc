#include "netcdf/dataset.h"

#include <netcdf.h>

#include <utility>

#include "core/error.h"
#include "netcdf/abandon.h"
#include "netcdf/library.h"

namespace ensda::netcdf {
namespace {

// netcdf-c fetches whatever it can read as a URL.
const char* local(const std::string& path) {
  require(path.starts_with('/') && path.find("://") == std::string::npos && path.find('\0') == std::string::npos,
          "the path must be a local, absolute one");
  return path.c_str();
}

int creation_mode(int format) {
  switch (format) {
    case NC_FORMAT_CLASSIC:
      return NC_CLOBBER;
    case NC_FORMAT_64BIT_OFFSET:
      return NC_64BIT_OFFSET;
    case NC_FORMAT_64BIT_DATA:
      return NC_64BIT_DATA;
    case NC_FORMAT_NETCDF4:
      return NC_NETCDF4;
    case NC_FORMAT_NETCDF4_CLASSIC:
      return NC_NETCDF4 | NC_CLASSIC_MODEL;
    default:
      throw Error("ENSDA_INVALID_ARGUMENT", "unknown NetCDF format");
  }
}

std::size_t product(std::size_t left, std::size_t right) {
  std::size_t result = 0;
  if (__builtin_mul_overflow(left, right, &result)) throw Error("ENSDA_TOO_LARGE", "the slab is too large");
  return result;
}

void require_length(std::size_t given, std::size_t needed) {
  if (given == needed) return;
  throw Error("ENSDA_INVALID_LENGTH", "expected " + std::to_string(needed) + " values, got " + std::to_string(given));
}

}  // namespace

Dataset::Dataset(const std::string& path) {
  const auto lock = lock_library();
  check(nc_open(local(path), NC_NOWRITE, &id_));
}

Dataset::Dataset(const std::string& path, const Header& header) : written_path_(path) {
  const auto lock = lock_library();
  check(nc_create(local(path), creation_mode(header.format), &id_));
  try {
    define_header(id_, header);
  } catch (...) {
    abandon(id_, path);
    throw;
  }
}

Dataset::~Dataset() {
  if (id_ < 0) return;
  const auto lock = lock_library();
  nc_close(id_);
}

void Dataset::close() {
  if (id_ < 0) return;
  const auto lock = lock_library();
  const int id = std::exchange(id_, -1);
  // For the classic formats nc_close does not report a failure to flush its last buffer.
  const int flushed = written_path_.empty() ? NC_NOERR : nc_sync(id);
  if (flushed != NC_NOERR) abandon(id, written_path_);
  check(flushed);
  check(nc_close(id));
}

Header Dataset::header() const {
  const auto lock = lock_library();
  return read_header(id_);
}

std::size_t Dataset::value_count(const Slab& slab) const {
  require(id_ >= 0, "the file is closed");
  int rank = 0;
  check(nc_inq_varndims(id_, slab.variable, &rank));
  require(std::cmp_equal(slab.start.size(), rank) && std::cmp_equal(slab.count.size(), rank),
          "a slab needs a start and a count for each dimension");
  std::size_t count = 1;
  for (const std::size_t length : slab.count) count = product(count, length);
  return count;
}

std::size_t Dataset::byte_count(const Slab& slab) const {
  const std::size_t count = value_count(slab);
  int type = 0;
  check(nc_inq_vartype(id_, slab.variable, &type));
  require(type < NC_STRING, "only numbers and characters can be moved as bytes");
  std::size_t size = 0;
  check(nc_inq_type(id_, type, nullptr, &size));
  return product(count, size);
}

void Dataset::read(const Slab& slab, std::span<double> values) const {
  const auto lock = lock_library();
  require_length(values.size(), value_count(slab));
  if (!values.empty())
    check(nc_get_vara_double(id_, slab.variable, slab.start.data(), slab.count.data(), values.data()));
}

void Dataset::write(const Slab& slab, std::span<const double> values) {
  const auto lock = lock_library();
  require_length(values.size(), value_count(slab));
  if (!values.empty())
    check(nc_put_vara_double(id_, slab.variable, slab.start.data(), slab.count.data(), values.data()));
}

void Dataset::read(const Slab& slab, std::span<std::uint8_t> bytes) const {
  const auto lock = lock_library();
  require_length(bytes.size(), byte_count(slab));
  if (!bytes.empty()) check(nc_get_vara(id_, slab.variable, slab.start.data(), slab.count.data(), bytes.data()));
}

void Dataset::write(const Slab& slab, std::span<const std::uint8_t> bytes) {
  const auto lock = lock_library();
  require_length(bytes.size(), byte_count(slab));
  if (!bytes.empty()) check(nc_put_vara(id_, slab.variable, slab.start.data(), slab.count.data(), bytes.data()));
}

std::vector<std::string> Dataset::read_strings(const Slab& slab) const {
  const auto lock = lock_library();
  std::vector<char*> pointers(value_count(slab));
  if (pointers.empty()) return {};
  check(nc_get_vara_string(id_, slab.variable, slab.start.data(), slab.count.data(), pointers.data()));
  return take_strings(pointers);
}

void Dataset::write_strings(const Slab& slab, const std::vector<std::string>& strings) {
  const auto lock = lock_library();
  require_length(strings.size(), value_count(slab));
  if (strings.empty()) return;
  check(nc_put_vara_string(id_, slab.variable, slab.start.data(), slab.count.data(), pointers_to(strings).data()));
}

}  // namespace ensda::netcdf
