/** An element of the configuration file. An empty attribute is undefined. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

export type Warn = (message: string, line?: number) => void;

/** Returns the name of the environment variable in a value such as "env:SHOP_URL". */
export function parseVariableName(value: string): string | undefined {
  return /^env:(\w+)$/.exec(value)?.[1];
}
