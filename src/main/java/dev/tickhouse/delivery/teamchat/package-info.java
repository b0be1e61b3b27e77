/** Slack and Discord, through their incoming webhooks. */
@NullMarked
package dev.tickhouse.delivery.teamchat;

import org.jspecify.annotations.NullMarked;
