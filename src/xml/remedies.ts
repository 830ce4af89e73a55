/** What to do about the mistakes that people make when they type XML, by libxml2's message. */
export function remedyFor(message: string): string | undefined {
  if (/^(xmlParseEntityRef: no name|EntityRef: expecting ';')/.test(message))
    return 'an "&" that stands for itself must be written &amp;';
  const entity = /^Entity '(.*?)' not defined/.exec(message)?.[1];
  if (entity === undefined) return undefined;
  return `XML does not know &${entity}; as HTML does: type the character itself, write its number (é is &#233;), or declare the entity in the DTD`;
}
