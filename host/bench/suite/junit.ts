import { xmlOf } from "../../base/files/xml.js";

export interface CaseResult {
  name: string;
  seconds: number;
  failures: string[];
}

export function junitXml(suite: string, results: readonly CaseResult[]): string {
  const counts = {
    "@tests": results.length,
    "@failures": results.filter(({ failures }) => failures.length > 0).length,
    "@errors": 0,
  };
  const testcase = results.map(({ name, seconds, failures }) => ({
    "@name": name,
    "@classname": suite,
    "@time": seconds.toFixed(3),
    failure: failures.length > 0 ? { "@message": failures.join("; ") } : undefined,
  }));
  return xmlOf({ testsuites: { ...counts, testsuite: { "@name": suite, ...counts, testcase } } });
}
