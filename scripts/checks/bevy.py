"""The example app on Bevy."""

import hosts

hosts.check("bevy")
