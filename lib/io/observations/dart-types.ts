const AIR =
  "RADIOSONDE|DROPSONDE|AIRCRAFT|ACARS|AMDAR|TAMDAR|AIREP|PILOT|PROFILER|SAT|AIRS|METAR|LAND_SFC|MARINE_SFC|MESONET|SYNOP|BUOY|SHIP|BOGUS|ATOV|QKSWND";
const SEA = "ARGO|FLOAT|DRIFTER|MOORING|BOTTLE|CTD|XCTD|STD|MBT|XBT|DBT|APB|GLIDER|ADCP|TCTD|FERRYBOX|HFRADAR|DOPPLER";

/** A type is a platform and a quantity. TEMPERATURE is of air or of water, so only known platforms are translated. */
const STANDARD_NAMES = [
  [`(${AIR})_TEMPERATURE(_2_METER)?`, "air_temperature"],
  [`(${AIR})_U_(WIND_COMPONENT|10_METER_WIND)`, "eastward_wind"],
  [`(${AIR})_V_(WIND_COMPONENT|10_METER_WIND)`, "northward_wind"],
  [`(${AIR})_SPECIFIC_HUMIDITY(_2_METER)?`, "specific_humidity"],
  [`(${AIR})_RELATIVE_HUMIDITY(_2_METER)?`, "relative_humidity"],
  [`(${AIR})_DEWPOINT(_2_METER)?`, "dew_point_temperature"],
  [`(${AIR})_GEOPOTENTIAL_(HGT|HEIGHT)`, "geopotential_height"],
  [`(${AIR})_SURFACE_PRESSURE|(LAND|MARINE)_SFC_PRESSURE`, "surface_air_pressure"],
  [`(${SEA})_TEMPERATURE`, "sea_water_temperature"],
  ["SATELLITE_(MICROWAVE|INFRARED|BLENDED)_SST|OI_SEA_SURFACE_TEMPERATURE", "sea_surface_temperature"],
  ["SATELLITE_SSS", "sea_surface_salinity"],
  [`(${SEA})_SALINITY`, "sea_water_salinity"],
  [`(${SEA})_U_CURRENT_COMPONENT`, "eastward_sea_water_velocity"],
  [`(${SEA})_V_CURRENT_COMPONENT`, "northward_sea_water_velocity"],
].map(([pattern, name]) => [new RegExp(`^(?:${pattern})$`, "i"), name] as const);

/** The CF standard name of the quantity that a DART observation type measures, or else the type itself. */
export function variableOfDartType(type: string): string {
  return STANDARD_NAMES.find(([pattern]) => pattern.test(type))?.[1] ?? type;
}
