import {
  END,
  isStart,
  start,
  type Attribute,
  type Binding,
  type Events,
  type Start,
  type XmlEvent,
} from '../../xml/events.js';
import type { Name } from '../../xml/names.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, eventsOf, NAMESPACE, TEXT } from '../../xml/tree.js';
import { checkSize } from '../../xpath/budget.js';
import { endOf, kindOf, nameOf, namespacesOf, NODES, textAt, valueOf } from '../../xpath/nodes.js';
import { Fragment, toText, type Value } from '../../xpath/values.js';

/** What an event counts for against the memory limit, in characters. */
const EVENT_WEIGHT = 8;

/** Gathers what instructions write. What has no place, such as an attribute after a child, is left out. */
export class Output {
  readonly events: XmlEvent[] = [];
  private size = 0;
  /** The attributes of the last start tag, once that is a copy of our own and may be changed. */
  private ownAttributes?: Attribute[];

  text(text: string): void {
    if (!text) return;
    const { events } = this;
    const last = events.length ? events[events.length - 1] : undefined;
    if (typeof last === 'string') events[events.length - 1] = last + text;
    else events.push(text);
    checkSize((this.size += text.length));
  }

  start(tag: Start): void {
    this.ownAttributes = undefined;
    this.events.push(tag);
    if (tag.attributes.length) for (const { value } of tag.attributes) this.size += value.length;
    checkSize((this.size += 2 * EVENT_WEIGHT));
  }

  end(): void {
    this.events.push(END);
  }

  add(event: XmlEvent): void {
    if (typeof event === 'string') this.text(event);
    else if (event.kind === 'start') this.start(event);
    else {
      this.events.push(event);
      if (event.kind !== 'end') checkSize((this.size += EVENT_WEIGHT + event.text.length));
    }
  }

  addAll(events: Events): void {
    for (const event of events) this.add(event);
  }

  attribute(name: Name, value: string): void {
    const last = this.events.length - 1;
    const tag = this.events[last];
    if (!isStart(tag)) return;
    if (!this.ownAttributes)
      this.events[last] = start(tag.name, (this.ownAttributes = tag.attributes.slice()), tag.namespaces);
    const attributes = this.ownAttributes;
    let at = 0;
    while (at < attributes.length && attributes[at]?.name.identity !== name.identity) at += 1;
    attributes[at] = { name, value };
    checkSize((this.size += value.length));
  }

  namespace(binding: Binding): void {
    const last = this.events.length - 1;
    const tag = this.events[last];
    if (
      isStart(tag) &&
      binding.prefix !== 'xml' &&
      tag.namespaces.every(({ prefix }) => prefix !== binding.prefix)
    )
      this.events[last] = start(tag.name, tag.attributes, [...tag.namespaces, binding]);
  }

  /** As xsl:copy-of does. */
  copy(value: Value): void {
    if (Array.isArray(value)) for (const node of value) this.copyNode(node);
    else if (value instanceof Fragment) this.addAll(value.events);
    else this.text(toText(value));
  }

  copyNode(node: number): void {
    const kind = kindOf(node);
    if (kind === TEXT) this.add(textAt(node));
    else if (kind === ATTRIBUTE) this.attribute(nameOf(node), valueOf(node));
    else if (kind === NAMESPACE) this.namespace({ prefix: nameOf(node).qualified, uri: valueOf(node) });
    else if (kind === DOCUMENT)
      for (let child = node + 1; child < endOf(node); child = endOf(child)) this.copyNode(child);
    else {
      const events = eventsOf(NODES, node);
      if (kind === ELEMENT)
        events[0] = start(nameOf(node), (events[0] as Start).attributes, namespacesOf(node));
      this.addAll(events);
    }
  }
}
