/** A base URL after an xml:base attribute, if there is one. */
export function withBase(outer: string, attribute?: string): string {
  return attribute && URL.canParse(attribute, outer) ? new URL(attribute, outer).href : outer;
}
