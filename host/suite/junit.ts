import { DOMImplementation, XMLSerializer, type Element, type Node } from "@xmldom/xmldom";

export interface CaseResult {
  name: string;
  seconds: number;
  failures: string[];
}

export function junitXml(name: string, results: readonly CaseResult[]): string {
  const document = new DOMImplementation().createDocument(null, "");
  const add = (parent: Node, tag: string, attributes: Record<string, string | number>): Element => {
    const element = document.createElement(tag);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    parent.appendChild(element);
    return element;
  };
  const counts = {
    tests: results.length,
    failures: results.filter(({ failures }) => failures.length > 0).length,
    errors: 0,
  };
  const suite = add(add(document, "testsuites", counts), "testsuite", { name, ...counts });
  for (const result of results) {
    const testCase = add(suite, "testcase", { name: result.name, classname: name, time: result.seconds.toFixed(3) });
    if (result.failures.length > 0) add(testCase, "failure", { message: result.failures.join("; ") });
  }
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(document)}\n`;
}
