// Letting go of a file that cannot be finished.
#pragma once

#include <string>

namespace ensda::netcdf {

// Closes a file whose contents are lost, as on a full disk. The caller holds the library's lock. errno is kept.
void abandon(int id, const std::string& path);

}  // namespace ensda::netcdf
