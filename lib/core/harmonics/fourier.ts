/**
 * Direct Fourier sums round one latitude circle. Waves are (real, imaginary) pairs for m = 0…T.
 * The longitudes λ, −λ, π + λ and π − λ share their cosines and sines up to sign, so the sums visit one quadrant.
 */
export class FourierSums {
  private readonly quadrant: number;
  /** (cos mλ, sin mλ) by column, then m. The wave count is rounded up to even, to take even and odd m in pairs. */
  private readonly table: Float64Array;
  /** The length of an array of waves, with that padding. */
  readonly length: number;

  constructor(
    truncation: number,
    private readonly longitudes: number,
  ) {
    this.quadrant = longitudes / 4;
    this.length = 4 * Math.ceil((truncation + 1) / 2);
    this.table = new Float64Array((this.quadrant + 1) * this.length);
    for (let column = 0; column <= this.quadrant; column++) {
      for (let m = 0; m <= truncation; m++) {
        const angle = (2 * Math.PI * ((m * column) % longitudes)) / longitudes;
        this.table[column * this.length + 2 * m] = Math.cos(angle);
        this.table[column * this.length + 2 * m + 1] = Math.sin(angle);
      }
    }
  }

  /** f(λ) = a₀ + 2 Σ over m > 0 of (aₘ cos mλ − bₘ sin mλ), written to one row of `field`. */
  synthesize(waves: Float64Array, field: Float64Array, row: number): void {
    const { table, length, longitudes, quadrant } = this;
    const start = row * longitudes;
    const opposite = start + 2 * quadrant;
    for (let column = 0; column <= quadrant; column++) {
      let evenCosines = -waves[0] / 2;
      let evenSines = 0;
      let oddCosines = 0;
      let oddSines = 0;
      for (let wave = 0, entry = column * length; wave < length; wave += 4, entry += 4) {
        evenCosines += waves[wave] * table[entry];
        evenSines += waves[wave + 1] * table[entry + 1];
        oddCosines += waves[wave + 2] * table[entry + 2];
        oddSines += waves[wave + 3] * table[entry + 3];
      }
      field[start + column] = 2 * (evenCosines + oddCosines - evenSines - oddSines);
      field[start + ((longitudes - column) % longitudes)] = 2 * (evenCosines + oddCosines + evenSines + oddSines);
      field[opposite + column] = 2 * (evenCosines - oddCosines - evenSines + oddSines);
      field[opposite - column] = 2 * (evenCosines - oddCosines + evenSines - oddSines);
    }
  }

  /** aₘ + i bₘ = weight × the mean of f(λ) exp(−imλ) over one row of `field`. */
  analyze(field: Float64Array, row: number, weight: number, waves: Float64Array): void {
    const { table, length, longitudes, quadrant } = this;
    const start = row * longitudes;
    const opposite = start + 2 * quadrant;
    waves.fill(0);
    for (let column = 0; column <= quadrant; column++) {
      // At either end of the quadrant the four longitudes are two, each met twice.
      const share = ((column === 0 || column === quadrant ? 0.5 : 1) * weight) / longitudes;
      const east = share * field[start + column];
      const west = share * field[start + ((longitudes - column) % longitudes)];
      const farEast = share * field[opposite + column];
      const farWest = share * field[opposite - column];
      const evenCosine = east + west + farEast + farWest;
      const evenSine = east - west + farEast - farWest;
      const oddCosine = east + west - farEast - farWest;
      const oddSine = east - west - farEast + farWest;
      for (let wave = 0, entry = column * length; wave < length; wave += 4, entry += 4) {
        waves[wave] += evenCosine * table[entry];
        waves[wave + 1] -= evenSine * table[entry + 1];
        waves[wave + 2] += oddCosine * table[entry + 2];
        waves[wave + 3] -= oddSine * table[entry + 3];
      }
    }
  }
}
