/* Keeps systemd's watchdog from ending a service that is busy. */
#pragma once

/* Tells the service manager, about once a second, that a long piece of work is not a hang. */
void watchdog_feed(void);
