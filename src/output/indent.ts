import type { Token } from '../xml/tokens.js';

/** Adds line breaks only where they cannot change a text: outside every element that holds some. */
export function indented(tokens: Token[]): Token[] {
  const withText = new Set<Token | undefined>();
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.kind === 'text' || token.kind === 'cdata') withText.add(open.at(-1));
    if (token.source.includes('xml:space="preserve"')) withText.add(token);
    if (token.kind === 'start') open.push(token);
    if (token.kind === 'end') open.pop();
  }

  const kept = [withText.has(undefined)];
  return tokens.flatMap((token, n) => {
    const asItIs = kept.at(-1) === true || !n || (token.kind === 'end' && tokens[n - 1]?.kind === 'start');
    if (token.kind === 'end') kept.pop();
    const space: Token = { ...token, kind: 'text', source: `\n${'  '.repeat(Math.max(0, kept.length - 1))}` };
    if (token.kind === 'start') kept.push(kept.at(-1) === true || withText.has(token));
    return asItIs ? [token] : [space, token];
  });
}
