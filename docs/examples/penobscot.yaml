# Penobscot L-30 (Scotian Shelf): tie the well, and invert crossline 1155 for Zp.
study:
  name: inversion
  method: model_based
  window_s: [0.95, 2.8]  # the times to invert: those at which density is logged
  # There are no checkshots, so stretch has to take up the sonic's drift.
  tie: {max_stretch_pct: 5, max_stretch_ms: 25}
  wells:
    - name: L-30
      logs: ../../../shared/data/penobscot/L-30.las
      tops: ../../../shared/data/penobscot/tops.txt
      inline: 1190
data:
  stack: ../../../shared/data/penobscot/penobscot_xl1155.sgy
