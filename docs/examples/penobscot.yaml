# Penobscot L-30 (Scotian Shelf), which has no checkshots: tie it, and invert crossline 1155 for Zp.
study:
  name: inversion
  method: model_based
  wells:
    - name: L-30
      logs: ../../../shared/data/penobscot/L-30.las
      tops: ../../../shared/data/penobscot/tops.txt
      inline: 1190
data:
  stack: ../../../shared/data/penobscot/penobscot_xl1155.sgy
