// Every family of kernels that the addon exports.
#include "binding/kernels.h"

// Declares and calls a function `void name(Registry&)` that a binding file defines in namespace ensda::binding.
#define ENSDA_REGISTER(name) \
  void name(Registry&);      \
  name(registry)

namespace ensda::binding {

void register_kernels(Registry& registry) {
  // One line a family.
  ENSDA_REGISTER(register_covariance);
  ENSDA_REGISTER(register_eigen_baseline);
  ENSDA_REGISTER(register_ensembles);
  ENSDA_REGISTER(register_filters);
  ENSDA_REGISTER(register_fma_peak);
  ENSDA_REGISTER(register_hybrid);
  ENSDA_REGISTER(register_inflation);
  ENSDA_REGISTER(register_lorenz);
  ENSDA_REGISTER(register_matrices);
  ENSDA_REGISTER(register_modes);
  ENSDA_REGISTER(register_minimizer);
  ENSDA_REGISTER(register_moist);
  ENSDA_REGISTER(register_sigma);
  ENSDA_REGISTER(register_pressure_levels);
  ENSDA_REGISTER(register_spectral);
  ENSDA_REGISTER(register_stochastic);
  ENSDA_REGISTER(register_two_level);
  ENSDA_REGISTER(register_two_level_linear);
  ENSDA_REGISTER(register_updates);
  ENSDA_REGISTER(register_verification);
}

}  // namespace ensda::binding
