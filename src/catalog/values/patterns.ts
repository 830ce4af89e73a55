const patterns = new Map<string, RegExp>();

/** Whether a vocabulary's regular expression matches the whole of a value, in any letter case. */
export function matchesWhole(pattern: string, value: string): boolean {
  if (!patterns.has(pattern)) patterns.set(pattern, new RegExp(`^(?:${pattern})$`, 'iu'));
  return patterns.get(pattern)?.test(value) ?? false;
}
