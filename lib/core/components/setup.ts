/** What treatments have learnt: numbers, or numbers by name, such as by observation type. */
export type Estimates = Record<string, number | Record<string, number>>;
