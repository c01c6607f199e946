"""The example app on egui."""

import hosts

hosts.check("egui")
