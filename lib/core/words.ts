/** For tables, figures and messages. */

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const withUnits = (label: string, units?: string): string => (units ? `${label} (${units})` : label);
export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
