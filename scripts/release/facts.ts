// A public interface, as facts about subjects. A later version may add facts, but must keep all that a release stated.

/** Such as ["flag drive --driver", "may be attentive"]. */
export type Fact = readonly [subject: string, fact: string];

const BETWEEN = " | ";

/** A line for each subject. */
export function formatFacts(facts: readonly Fact[]): string {
  const subjects = new Map<string, Set<string>>();
  for (const [subject, fact] of facts) subjects.set(subject, (subjects.get(subject) ?? new Set<string>()).add(fact));
  return [...subjects].map(([subject, said]) => `${subject}: ${[...said].join(BETWEEN)}\n`).join("");
}

export function parseFacts(text: string): Fact[] {
  return text
    .trim()
    .split(/\r?\n/)
    .flatMap((line) => {
      const [subject, ...rest] = line.split(": ");
      const said = rest.join(": ").split(BETWEEN);
      return said.map((fact): Fact => [subject, fact]);
    });
}

/** A range, "from A to B", is kept by any that holds it. Other facts must be the same. */
function keeps(now: string, promised: string): boolean {
  const [wide, narrow] = [now, promised].map((fact) => /^from (\S+) to (\S+)$/.exec(fact)?.slice(1).map(Number));
  return wide && narrow ? wide[0] <= narrow[0] && wide[1] >= narrow[1] : now === promised;
}

/** The promised facts that no longer hold, in words. */
export function brokenFacts(promised: readonly Fact[], now: readonly Fact[]): string[] {
  return promised
    .filter(([subject, fact]) => !now.some((other) => other[0] === subject && keeps(other[1], fact)))
    .map((fact) => fact.join(": "));
}
