import { start, type Attribute, type Binding, type Start } from '../../../xml/events.js';
import { localName, nameOf, prefixOf, type Name } from '../../../xml/names.js';
import type { Run } from '../../../xpath/compiled.js';
import { isDeclaration, XSL } from '../../elements.js';
import type { Context, Definition } from '../model.js';
import { compileAttributeSets } from './attribute-sets.js';

export const literalElement: Definition = (at) => {
  const tag = compileTag(at);
  const [sets, content] = [compileAttributeSets(at), at.content()];
  if (!sets) {
    return (node, frame, output) => {
      output.start(tag(node, frame));
      content(node, frame, output);
      output.end();
    };
  }
  return (node, frame, output) => {
    // The element's own attributes overrule those of its sets.
    const { name, attributes, namespaces } = tag(node, frame);
    output.start(start(name, [], namespaces));
    sets(node, frame, output);
    for (const attribute of attributes) output.attribute(attribute.name, attribute.value);
    content(node, frame, output);
    output.end();
  };
};

function compileTag(at: Context): Run<Start> {
  const { element } = at;
  const name = aliased(at, element.name, element.uri);
  const namespaces = namespacesOf(at);
  const templates = Object.keys(element.attributes).flatMap((key) => {
    const uri = key.includes(':') ? (element.namespaces[prefixOf(key)] ?? '') : '';
    const value = isDeclaration(key) || uri === XSL ? undefined : at.template(key);
    return value
      ? { name: uri ? aliased(at, key, uri) : nameOf(key), run: value.run, constant: value.constant }
      : [];
  });
  if (templates.every(({ constant }) => constant !== undefined)) {
    const attributes = templates.map((template) => ({ name: template.name, value: template.constant ?? '' }));
    const tag = start(name, attributes, namespaces);
    return () => tag;
  }
  return (node, frame) => {
    const attributes: Attribute[] = [];
    for (const template of templates)
      attributes.push({ name: template.name, value: template.run(node, frame) });
    return start(name, attributes, namespaces);
  };
}

function aliased({ declared }: Context, written: string, uri: string): Name {
  const alias = declared.aliases.get(uri);
  if (!alias) return nameOf(written, uri);
  return nameOf(
    alias.prefix && alias.uri ? `${alias.prefix}:${localName(written)}` : localName(written),
    alias.uri,
  );
}

/** XSLT 1.0, section 7.1.1. */
function namespacesOf({ element, declared, excluded }: Context): Binding[] {
  const targets = Array.from(declared.aliases.values(), ({ uri }) => uri);
  return Object.entries(element.namespaces).flatMap(([prefix, uri]) => {
    if (!uri || prefix === 'xml' || declared.aliases.has(uri)) return [];
    return targets.includes(uri) || !(uri === XSL || excluded.has(uri)) ? { prefix, uri } : [];
  });
}
