\ Choosing research projects within a budget. Some pairs share equipment and are worth more
\ together; two compete for the same customers. LP format halves what is in the brackets.
Maximize
 value: 30 battery + 22 motor + 18 charger + 25 software + 14 sensor + 9 display
   + [ 24 battery * charger + 16 software * sensor - 20 motor * display ] / 2
Subject To
 budget: 40 battery + 28 motor + 15 charger + 30 software + 12 sensor + 8 display <= 95
 engineers: 5 battery + 4 motor + 2 charger + 6 software + 2 sensor + display <= 14
 needs_software: display - software <= 0
Binary
 battery motor charger software sensor display
End
