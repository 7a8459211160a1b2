// One open NetCDF file. netcdf-c is not thread-safe, so every call holds one lock for the whole process.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ensda::netcdf {

// Types and formats are netcdf-c's own numbers: NC_DOUBLE, NC_FORMAT_CLASSIC and so on.
struct Attribute {
  std::string name;
  int type = 0;
  std::vector<std::uint8_t> bytes;   // numbers and characters, as this machine stores them
  std::vector<std::string> strings;  // NC_STRING only
};

struct Dimension {
  std::string name;
  std::size_t length = 0;
  bool unlimited = false;
};

struct Variable {
  std::string name;
  int type = 0;
  std::vector<std::string> dimensions;
  std::vector<Attribute> attributes;
  int deflate_level = 0;
  std::vector<std::size_t> chunks;   // empty unless chunked
  std::vector<std::size_t> filters;  // HDF5's numbers for them; read, never written
};

// The root group. A variable is known by its position in `variables`.
struct Header {
  int format = 0;
  std::vector<Dimension> dimensions;
  std::vector<Variable> variables;
  std::vector<Attribute> attributes;
  std::vector<std::string> groups;
};

struct Slab {
  int variable = 0;
  std::vector<std::size_t> start;
  std::vector<std::size_t> count;
};

std::string library_version();

class Dataset {
 public:
  // Opens for reading. Paths must be absolute.
  explicit Dataset(const std::string& path);
  // Creates the file, replacing any other.
  Dataset(const std::string& path, const Header& header);
  Dataset(const Dataset&) = delete;
  Dataset& operator=(const Dataset&) = delete;
  ~Dataset();

  [[nodiscard]] Header header() const;
  void read(const Slab& slab, std::span<double> values) const;
  void write(const Slab& slab, std::span<const double> values);
  // In the variable's own type, unconverted.
  void read(const Slab& slab, std::span<std::uint8_t> bytes) const;
  void write(const Slab& slab, std::span<const std::uint8_t> bytes);
  [[nodiscard]] std::vector<std::string> read_strings(const Slab& slab) const;
  void write_strings(const Slab& slab, const std::vector<std::string>& strings);
  // Throws if what was written could not be stored. Closing again does nothing.
  void close();

 private:
  [[nodiscard]] std::size_t value_count(const Slab& slab) const;
  [[nodiscard]] std::size_t byte_count(const Slab& slab) const;

  int id_ = -1;
  std::string written_path_;  // empty for a file that is only read
};

}  // namespace ensda::netcdf
