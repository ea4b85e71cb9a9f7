# One track with axle counters and home signals, where every output is read back.
version: 1
name: proved
title: A single line with everything proved

line: {speed_kmh: 60, acceleration_m_s2: 0.3, braking_m_s2: 0.5}

sensors:
  west-strike-in: {type: axle-counter, at_m: -950, station: detector-west}
  west-berth: {type: axle-counter, at_m: -332, station: detector-west}
  west-island: {type: axle-counter, at_m: -15, station: detector-island}
  east-island: {type: axle-counter, at_m: 15, station: detector-island}
  east-berth: {type: axle-counter, at_m: 332, station: detector-east}
  east-strike-in: {type: axle-counter, at_m: 950, station: detector-east}

# `proved` adds an input for each relay: `crossbuck check` lists them.
signals:
  west-home: {side: west, distance_m: 320, proved: true}
  east-home: {side: east, distance_m: 320, proved: true}

barrier:
  entry: {drive: gravity, lower_s: 8, raise_s: 8}
  obstacle_sensor: true
  proved: true
