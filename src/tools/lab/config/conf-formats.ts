import type { Properties } from './lab.js';

/** Hadoop's `*-site.xml`. */
export function siteXml(properties: Properties): string {
  const escape = (text: string): string => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
  const lines = Object.entries(properties).map(
    ([name, value]) =>
      `  <property><name>${escape(name)}</name><value>${escape(String(value))}</value></property>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<configuration>\n${lines.join('')}</configuration>\n`;
}

/** A Java properties file, in ASCII because its readers disagree about the encoding. */
export function javaProperties(properties: Properties): string {
  const unicode = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return Object.entries(properties)
    .map(
      ([name, value]) =>
        `${name.replace(/[^\w.-]/g, unicode)}=${String(value).replace(/[^ -~]|\\/g, unicode)}\n`,
    )
    .join('');
}
