/**
 * The value of an environment variable, or nothing if it is unset or Deno may not read it. The
 * permission is checked first, so that an optional setting never causes a prompt or an error.
 */
export function environmentVariable(variable: string): string | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" ? Deno.env.get(variable) : undefined;
}
