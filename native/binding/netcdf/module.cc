// The NetCDF addon. It stands apart from the core, which builds and runs without netcdf-c.
// Its exports are described in lib/io/netcdf/addon.ts.
#include <napi.h>

#include <algorithm>
#include <memory>
#include <new>

#include "core/error.h"
#include "netcdf/dataset.h"

namespace ensda::netcdf {
namespace {

constexpr napi_type_tag kDatasetTag = {0x656e7364612d6e63, 0x9d1c47b05a3e62f8};

template <typename Read>
auto list_from(Napi::Value value, Read read) {
  const auto array = value.As<Napi::Array>();
  std::vector<decltype(read(value))> list;
  for (std::uint32_t index = 0; index < array.Length(); index++) list.push_back(read(array.Get(index)));
  return list;
}

std::string text_from(Napi::Value value) { return value.As<Napi::String>(); }
int int_from(Napi::Value value) { return value.As<Napi::Number>(); }

std::size_t size_from(Napi::Value value) {
  const std::int64_t size = value.As<Napi::Number>();
  require(size >= 0, "a length or an index cannot be negative");
  return size;
}

template <typename Element>
std::span<Element> span_from(Napi::Value value, napi_typedarray_type expected) {
  napi_typedarray_type type{};
  std::size_t length = 0;
  void* data = nullptr;
  const napi_status status = napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr);
  if (status != napi_ok || type != expected) throw Error("ENSDA_INVALID_TYPE", "the array has the wrong type");
  return {static_cast<Element*>(data), length};
}

std::span<double> doubles_from(Napi::Value value) { return span_from<double>(value, napi_float64_array); }
std::span<std::uint8_t> bytes_from(Napi::Value value) { return span_from<std::uint8_t>(value, napi_uint8_array); }

Attribute attribute_from(Napi::Value value) {
  const auto object = value.As<Napi::Object>();
  const auto bytes = bytes_from(object.Get("bytes"));
  return {text_from(object.Get("name")),
          int_from(object.Get("type")),
          {bytes.begin(), bytes.end()},
          list_from(object.Get("strings"), text_from)};
}

Dimension dimension_from(Napi::Value value) {
  const auto object = value.As<Napi::Object>();
  return {text_from(object.Get("name")), size_from(object.Get("length")), object.Get("unlimited").ToBoolean()};
}

Variable variable_from(Napi::Value value) {
  const auto object = value.As<Napi::Object>();
  return {text_from(object.Get("name")),
          int_from(object.Get("type")),
          list_from(object.Get("dimensions"), text_from),
          list_from(object.Get("attributes"), attribute_from),
          int_from(object.Get("deflateLevel")),
          list_from(object.Get("chunks"), size_from),
          {}};
}

Header header_from(Napi::Value value) {
  const auto object = value.As<Napi::Object>();
  return {int_from(object.Get("format")),
          list_from(object.Get("dimensions"), dimension_from),
          list_from(object.Get("variables"), variable_from),
          list_from(object.Get("attributes"), attribute_from),
          {}};
}

Slab slab_from(Napi::Value value) {
  const auto object = value.As<Napi::Object>();
  return {int_from(object.Get("variable")), list_from(object.Get("start"), size_from),
          list_from(object.Get("count"), size_from)};
}

Dataset& dataset_from(Napi::Value value) {
  require(value.IsExternal() && value.As<Napi::External<Dataset>>().CheckTypeTag(&kDatasetTag), "expected a dataset");
  return *value.As<Napi::External<Dataset>>().Data();
}

// Makes JavaScript values.
struct Maker {
  Napi::Env env;

  Napi::Value operator()(const std::string& text) const { return Napi::String::New(env, text); }
  Napi::Value operator()(std::size_t size) const { return Napi::Number::New(env, static_cast<double>(size)); }

  template <typename Item>
  Napi::Value operator()(const std::vector<Item>& list) const {
    auto array = Napi::Array::New(env, list.size());
    for (std::uint32_t index = 0; index < list.size(); index++) array.Set(index, (*this)(list[index]));
    return array;
  }

  Napi::Value operator()(const Attribute& attribute) const {
    auto bytes = Napi::Uint8Array::New(env, attribute.bytes.size());
    std::copy(attribute.bytes.begin(), attribute.bytes.end(), bytes.Data());
    auto object = Napi::Object::New(env);
    object.Set("name", attribute.name);
    object.Set("type", attribute.type);
    object.Set("bytes", bytes);
    object.Set("strings", (*this)(attribute.strings));
    return object;
  }

  Napi::Value operator()(const Dimension& dimension) const {
    auto object = Napi::Object::New(env);
    object.Set("name", dimension.name);
    object.Set("length", (*this)(dimension.length));
    object.Set("unlimited", dimension.unlimited);
    return object;
  }

  Napi::Value operator()(const Variable& variable) const {
    auto object = Napi::Object::New(env);
    object.Set("name", variable.name);
    object.Set("type", variable.type);
    object.Set("dimensions", (*this)(variable.dimensions));
    object.Set("attributes", (*this)(variable.attributes));
    object.Set("deflateLevel", variable.deflate_level);
    object.Set("chunks", (*this)(variable.chunks));
    object.Set("filters", (*this)(variable.filters));
    return object;
  }

  Napi::Value operator()(const Header& header) const {
    auto object = Napi::Object::New(env);
    object.Set("format", header.format);
    object.Set("dimensions", (*this)(header.dimensions));
    object.Set("variables", (*this)(header.variables));
    object.Set("attributes", (*this)(header.attributes));
    object.Set("groups", (*this)(header.groups));
    return object;
  }

  Napi::Value operator()(std::unique_ptr<Dataset> dataset) const {
    auto handle = Napi::External<Dataset>::New(env, dataset.release(), [](Napi::Env, Dataset* owned) { delete owned; });
    handle.TypeTag(&kDatasetTag);
    return handle;
  }
};

Napi::Error coded_error(Napi::Env env, const char* code, const char* message) {
  auto error = Napi::Error::New(env, message);
  error.Set("code", code);
  return error;
}

using Call = const Napi::CallbackInfo&;

template <typename Body>
void export_function(Napi::Object exports, const char* name, Body body) {
  const auto guarded = [body](Call call) -> Napi::Value {
    try {
      if constexpr (std::is_void_v<decltype(body(call))>) {
        body(call);
        return call.Env().Undefined();
      } else {
        return Maker{call.Env()}(body(call));
      }
    } catch (const Error& error) {
      throw coded_error(call.Env(), error.code(), error.what());
    } catch (const std::bad_alloc&) {
      throw coded_error(call.Env(), "ENSDA_OUT_OF_MEMORY", "out of memory");
    } catch (const std::length_error&) {
      throw coded_error(call.Env(), "ENSDA_TOO_LARGE", "it is too large");
    }
  };
  exports.Set(name, Napi::Function::New(exports.Env(), guarded, name));
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("version", Napi::String::New(env, library_version()));
  export_function(exports, "open", [](Call call) { return std::make_unique<Dataset>(text_from(call[0])); });
  export_function(exports, "create",
                  [](Call call) { return std::make_unique<Dataset>(text_from(call[0]), header_from(call[1])); });
  export_function(exports, "header", [](Call call) { return dataset_from(call[0]).header(); });
  export_function(exports, "close", [](Call call) { dataset_from(call[0]).close(); });
  // The slab is read first: reading an object can run JavaScript, which could detach the array.
  export_function(exports, "readDoubles", [](Call call) {
    const Slab slab = slab_from(call[1]);
    dataset_from(call[0]).read(slab, doubles_from(call[2]));
  });
  export_function(exports, "writeDoubles", [](Call call) {
    const Slab slab = slab_from(call[1]);
    dataset_from(call[0]).write(slab, doubles_from(call[2]));
  });
  export_function(exports, "readBytes", [](Call call) {
    const Slab slab = slab_from(call[1]);
    dataset_from(call[0]).read(slab, bytes_from(call[2]));
  });
  export_function(exports, "writeBytes", [](Call call) {
    const Slab slab = slab_from(call[1]);
    dataset_from(call[0]).write(slab, bytes_from(call[2]));
  });
  export_function(exports, "readStrings",
                  [](Call call) { return dataset_from(call[0]).read_strings(slab_from(call[1])); });
  export_function(exports, "writeStrings", [](Call call) {
    dataset_from(call[0]).write_strings(slab_from(call[1]), list_from(call[2], text_from));
  });
  return exports;
}

}  // namespace
}  // namespace ensda::netcdf

using ensda::netcdf::initialize;
NODE_API_MODULE(ensda_netcdf, initialize)
