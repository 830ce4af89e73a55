import { NONE, start } from '../../../xml/events.js';
import {
  isQualifiedName,
  localName,
  nameOf,
  prefixOf,
  XML_NAMESPACE,
  type Name,
} from '../../../xml/names.js';
import { DOCUMENT, ELEMENT } from '../../../xml/tree.js';
import { asString, type Run } from '../../../xpath/compiled.js';
import { kindOf, nameOf as nameOfNode, namespacesOf } from '../../../xpath/nodes.js';
import type { Context, Definition, Instruction } from '../model.js';
import { Output } from '../output.js';
import { compileAttributeSets } from './attribute-sets.js';

export const text: Definition = (at) => {
  const written = at.element.children.filter((child) => typeof child === 'string').join('');
  return writing(at, () => written);
};

export const valueOf: Definition = (at) => writing(at, asString(at.expression('select')));

export const copyOf: Definition = (at) => {
  const { run } = at.expression('select');
  return (node, frame, output) => {
    output.copy(run(node, frame));
  };
};

export const copy: Definition = (at) => {
  const [sets, content] = [compileAttributeSets(at), at.content()];
  return (node, frame, output) => {
    const kind = kindOf(node);
    if (kind === ELEMENT) {
      output.start(start(nameOfNode(node), NONE, namespacesOf(node)));
      sets?.(node, frame, output);
      content(node, frame, output);
      output.end();
    } else if (kind === DOCUMENT) content(node, frame, output);
    else output.copyNode(node);
  };
};

/** One with no valid name gives just its children (XSLT 1.0, section 7.1.2). */
export const element: Definition = (at) => {
  const [nameFor, sets, content] = [compileName(at, 'element'), compileAttributeSets(at), at.content()];
  return (node, frame, output) => {
    const name = nameFor(node, frame);
    if (name) {
      output.start(start(name));
      sets?.(node, frame, output);
      content(node, frame, output);
      output.end();
    } else {
      const children = new Output();
      content(node, frame, children);
      output.addAll(children.events);
    }
  };
};

export const attribute: Definition = (at) => {
  const [nameFor, value] = [compileName(at, 'attribute'), at.text()];
  return (node, frame, output) => {
    const name = nameFor(node, frame);
    const text = value(node, frame);
    if (name) output.attribute(name, text);
  };
};

export const comment: Definition = (at) => {
  const content = at.text();
  return (node, frame, output) => {
    output.add({ kind: 'comment', text: content(node, frame).replace(/-(?=-|$)/g, '- ') });
  };
};

export const processingInstruction: Definition = (at) => {
  const [name, content] = [at.template('name'), at.text()];
  return (node, frame, output) => {
    const target = name?.run(node, frame).trim() ?? '';
    const text = content(node, frame);
    if (!isQualifiedName(target) || /:|^xml$/i.test(target)) return;
    output.add({
      kind: 'instruction',
      target,
      text: text.replaceAll('?>', '? >').replace(/^[ \t\r\n]+/, ''),
    });
  };
};

function writing(at: Context, value: Run<string>): Instruction {
  if (at.element.attributes['disable-output-escaping']?.trim() !== 'yes') {
    return (node, frame, output) => {
      output.text(value(node, frame));
    };
  }
  return (node, frame, output) => {
    const raw = value(node, frame);
    if (raw) output.add({ kind: 'raw', text: raw });
  };
}

/** Nothing, if it is no valid name. */
function compileName(at: Context, kind: 'element' | 'attribute'): Run<Name | undefined> {
  const [name, namespace] = [at.template('name'), at.template('namespace')];
  const resolve = (written: string, given: string | undefined): Name | undefined => {
    if (!isQualifiedName(written) || (kind === 'attribute' && written === 'xmlns')) return undefined;
    const prefix = prefixOf(written);
    const uri =
      given ?? (prefix ? at.namespaces[prefix] : kind === 'element' ? (at.namespaces[''] ?? '') : '');
    if (uri === undefined) return undefined;
    if (uri === XML_NAMESPACE) return nameOf(`xml:${localName(written)}`, uri);
    return nameOf(uri && prefix !== 'xml' && prefix !== 'xmlns' ? written : localName(written), uri);
  };
  // Names repeat, and checking one is slow.
  let last = { written: '', given: undefined as string | undefined, name: undefined as Name | undefined };
  return (node, frame) => {
    const written = name?.run(node, frame) ?? '';
    const given = namespace?.run(node, frame);
    if (written !== last.written || given !== last.given)
      last = { written, given, name: resolve(written.trim(), given) };
    return last.name;
  };
}
