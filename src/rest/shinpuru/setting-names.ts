/** The guild settings, by their names in the graph and in shinpuru. */
export const SETTING_NAMES = {
  prefix: 'prefix',
  autoroleId: 'autorole',
  modlogChannelId: 'modlogchannel',
  voiceLogChannelId: 'voicelogchannel',
  joinChannelId: 'joinmessagechannel',
  joinText: 'joinmessagetext',
  leaveChannelId: 'leavemessagechannel',
  leaveText: 'leavemessagetext',
} as const;
