import { InputError } from "../errors.js";
import { range, sum } from "../math/numerics.js";

export const GREATEST_EVENTS = 10_000_000;

/** "A-B" with both ends, "A", or a list of these with commas. */
export function parseEvents(text: string): number[] {
  const ranges = text.split(",").map((part) => {
    const [, first, last = first] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    return { first: Number(first), count: Number(last) - Number(first) + 1 };
  });
  if (!(ranges.every(({ count }) => count >= 1) && sum(ranges.map(({ count }) => count)) <= GREATEST_EVENTS))
    throw new InputError(`--events ${text}: expected A-B with A <= B, and at most ${GREATEST_EVENTS} events`);
  const events = ranges.flatMap(({ first, count }) => range(count).map((i) => first + i));
  return [...new Set(events)].sort((a, b) => a - b);
}

/** The inverse, for ascending numbers. */
export function formatEvents(events: number[]): string {
  const spans: number[][] = [];
  for (const event of events) {
    const span = spans.at(-1);
    if (span?.[1] === event - 1) span[1] = event;
    else spans.push([event, event]);
  }
  return spans.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");
}

/** The same for a message, where a long list is cut short. */
export const listEvents = (events: number[]): string => formatEvents(events).replace(/^(.{200}).+/, "$1...");
