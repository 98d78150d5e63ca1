export const SWITCHES_PER_PAGE = 100;

/** In a history, both versions name a switch's members by id. */
export interface ListedSwitch {
  members: { id: string }[];
}

export function listedSwitchJson(logged: ListedSwitch): object {
  return { ...logged, members: logged.members.map(({ id }) => id) };
}
