# One track, speed-measuring axle counters and gravity half barriers. No train signals.
version: 1
name: half-barrier
title: An automatic half barrier

# The crossing's own MQTT broker.
broker: mqtt://127.0.0.1:1883

# No train is faster, accelerates harder or brakes worse than this.
line: {speed_kmh: 100, acceleration_m_s2: 0.3, braking_m_s2: 0.7}

tracks:
  1: {trains_from: [west, east]}

# Metres from the middle of the road, negative to the west. Each further sensor that measures
# speed lets the road stay open longer for a slow train.
sensors:
  west-strike-in: {type: axle-counter, at_m: -900, measures_speed: true, station: detector-west}
  west-island: {type: axle-counter, at_m: -15, station: detector-island}
  east-island: {type: axle-counter, at_m: 15, station: detector-island}
  east-strike-in: {type: axle-counter, at_m: 900, measures_speed: true, station: detector-east}

barrier:
  entry: {drive: gravity, lower_s: 8, raise_s: 8}
  # proved: true      # once the lights, bell and arms' relays are read back

timing:
  warning_s: 27       # the least that the road gets before a train
  amber_s: 3
  red_s: 4            # flashing reds, before the arms start down
  clear_delay_s: 2

# With `mqtt`, each pin is a topic: `crossbuck check` lists them.
pins:
  driver: mqtt
