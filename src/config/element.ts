/** An element of the configuration. An attribute that is empty is missing. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

export type Warn = (message: string, line?: number) => void;

/** The variable that a value such as "env:SHOP_URL" names. */
export function variableIn(value: string): string | undefined {
  return /^env:(\w+)$/.exec(value)?.[1];
}
