// Reads and defines a file's dimensions, variables and attributes.
#include <netcdf.h>
#include <netcdf_meta.h>
#if NC_VERSION_MAJOR > 4 || NC_VERSION_MINOR >= 8
#include <netcdf_filter.h>
#define ENSDA_LISTS_FILTERS
#endif

#include <algorithm>
#include <array>

#include "core/error.h"
#include "netcdf/library.h"

namespace ensda::netcdf {
namespace {

using Name = std::array<char, NC_MAX_NAME + 1>;

constexpr std::size_t kLongestAttribute = std::size_t{1} << 26;

std::size_t size_of(int file, int type) {
  std::size_t size = 0;
  check(nc_inq_type(file, type, nullptr, &size));
  return size;
}

// netcdf-c's lists are asked for twice: for their length, then for their entries.
template <typename Inquire>
std::vector<int> list_ids(Inquire inquire) {
  int count = 0;
  check(inquire(&count, nullptr));
  std::vector<int> ids(count);
  if (count > 0) check(inquire(&count, ids.data()));
  return ids;
}

Attribute read_attribute(int file, int variable, int index) {
  Name name{};
  check(nc_inq_attname(file, variable, index, name.data()));
  Attribute attribute;
  attribute.name = name.data();
  std::size_t length = 0;
  check(nc_inq_att(file, variable, name.data(), &attribute.type, &length), attribute.name);
  if (length > kLongestAttribute) {
    throw Error("ENSDA_TOO_LARGE", "attribute " + attribute.name + " has more than 2^26 values");
  }
  if (length == 0 || attribute.type > NC_STRING) return attribute;
  if (attribute.type == NC_STRING) {
    std::vector<char*> pointers(length);
    check(nc_get_att_string(file, variable, name.data(), pointers.data()), attribute.name);
    attribute.strings = take_strings(pointers);
  } else {
    attribute.bytes.resize(length * size_of(file, attribute.type));
    check(nc_get_att(file, variable, name.data(), attribute.bytes.data()), attribute.name);
  }
  return attribute;
}

std::vector<Attribute> read_attributes(int file, int variable) {
  int count = 0;
  check(nc_inq_varnatts(file, variable, &count));
  std::vector<Attribute> attributes(count);
  for (int index = 0; index < count; index++) attributes[index] = read_attribute(file, variable, index);
  return attributes;
}

bool is_hdf5(int format) { return format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC; }

std::vector<std::size_t> read_filters(int file, int variable) {
#ifdef ENSDA_LISTS_FILTERS
  std::size_t count = 0;
  if (nc_inq_var_filter_ids(file, variable, &count, nullptr) != NC_NOERR || count == 0) return {};
  std::vector<unsigned> ids(count);
  check(nc_inq_var_filter_ids(file, variable, &count, ids.data()));
  return {ids.begin(), ids.end()};
#else
  // Older libraries tell of one filter, and fail if there is none.
  unsigned id = 0;
  if (nc_inq_var_filter(file, variable, &id, nullptr, nullptr) != NC_NOERR || id == 0) return {};
  return {id};
#endif
}

Variable read_variable(int file, int id, int format) {
  Variable variable;
  Name name{};
  const std::vector<int> dimensions = list_ids(
      [&](int* count, int* ids) { return nc_inq_var(file, id, name.data(), &variable.type, count, ids, nullptr); });
  variable.name = name.data();
  for (const int dimension : dimensions) {
    check(nc_inq_dimname(file, dimension, name.data()), variable.name);
    variable.dimensions.emplace_back(name.data());
  }
  variable.attributes = read_attributes(file, id);
  if (!is_hdf5(format) || dimensions.empty()) return variable;
  int deflated = 0;
  int level = 0;
  check(nc_inq_var_deflate(file, id, nullptr, &deflated, &level), variable.name);
  if (deflated != 0) variable.deflate_level = level;
  variable.filters = read_filters(file, id);
  int storage = 0;
  variable.chunks.resize(dimensions.size());
  check(nc_inq_var_chunking(file, id, &storage, variable.chunks.data()), variable.name);
  if (storage != NC_CHUNKED) variable.chunks.clear();
  return variable;
}

void define_attributes(int file, int variable, const std::string& owner, const std::vector<Attribute>& attributes) {
  for (const auto& [name, type, bytes, strings] : attributes) {
    const std::string subject = std::string("attribute ").append(owner).append(":").append(name);
    require(type >= NC_BYTE && type <= NC_STRING, "an attribute must have an atomic type");
    if (type == NC_STRING) {
      check(nc_put_att_string(file, variable, name.c_str(), strings.size(), pointers_to(strings).data()), subject);
    } else {
      check(nc_put_att(file, variable, name.c_str(), type, bytes.size() / size_of(file, type), bytes.data()), subject);
    }
  }
}

void define_variable(int file, const Variable& variable, int format) {
  const std::string subject = "variable " + variable.name;
  std::vector<int> dimensions(variable.dimensions.size());
  for (std::size_t axis = 0; axis < dimensions.size(); axis++) {
    check(nc_inq_dimid(file, variable.dimensions[axis].c_str(), &dimensions[axis]), subject);
  }
  int id = 0;
  const int rank = static_cast<int>(dimensions.size());
  check(nc_def_var(file, variable.name.c_str(), variable.type, rank, dimensions.data(), &id), subject);
  if (is_hdf5(format) && rank > 0) {
    if (variable.chunks.size() == dimensions.size()) {
      check(nc_def_var_chunking(file, id, NC_CHUNKED, variable.chunks.data()), subject);
    }
    if (variable.deflate_level > 0 && variable.type != NC_STRING) {
      check(nc_def_var_deflate(file, id, 1, 1, variable.deflate_level), subject);
    }
  }
  define_attributes(file, id, variable.name, variable.attributes);
}

}  // namespace

Header read_header(int file) {
  Header header;
  check(nc_inq_format(file, &header.format));
  Name name{};
  const auto unlimited = list_ids([&](int* count, int* ids) { return nc_inq_unlimdims(file, count, ids); });
  for (const int id : list_ids([&](int*count, int*ids) { return nc_inq_dimids(file, count, ids, 0); })) {
    std::size_t length = 0;
    check(nc_inq_dim(file, id, name.data(), &length));
    header.dimensions.push_back({name.data(), length, std::count(unlimited.begin(), unlimited.end(), id) > 0});
  }
  int variables = 0;
  check(nc_inq_nvars(file, &variables));
  for (int id = 0; id < variables; id++) header.variables.push_back(read_variable(file, id, header.format));
  header.attributes = read_attributes(file, NC_GLOBAL);
  if (header.format != NC_FORMAT_NETCDF4) return header;
  for (const int group : list_ids([&](int*count, int*ids) { return nc_inq_grps(file, count, ids); })) {
    check(nc_inq_grpname(group, name.data()));
    header.groups.emplace_back(name.data());
  }
  return header;
}

void define_header(int file, const Header& header) {
  for (const auto& [name, length, unlimited] : header.dimensions) {
    int id = 0;
    check(nc_def_dim(file, name.c_str(), unlimited ? NC_UNLIMITED : length, &id), "dimension " + name);
  }
  for (const Variable& variable : header.variables) define_variable(file, variable, header.format);
  define_attributes(file, NC_GLOBAL, "", header.attributes);
  check(nc_enddef(file));
}

}  // namespace ensda::netcdf
