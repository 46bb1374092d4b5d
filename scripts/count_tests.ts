/** Prints the numbers of passed and failed tests in a JUnit file, ignoring suites and skips. */

import { parse } from "@libs/xml";

interface TestCase {
  readonly "@name": string;
}

function list<Item>(value: Item | Item[] | undefined): Item[] {
  return [value ?? []].flat() as Item[];
}

const { testsuites } = parse(await Deno.readTextFile(Deno.args[0])) as unknown as {
  testsuites: { testsuite: { testcase?: TestCase[] }[] };
};
const cases = list(testsuites.testsuite).flatMap(({ testcase }) => list(testcase));
const tests = cases.filter((test) => {
  return !("skipped" in test) &&
    !cases.some((other) => other["@name"].startsWith(`${test["@name"]} > `));
});
const failed = tests.filter((test) => "failure" in test || "error" in test).length;
console.log(`${tests.length - failed} ${failed}`);
