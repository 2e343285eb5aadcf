# In the style of Waveshare's Python: tables in the class, slices, and a flag that init sets.
import logging
import epdconfig

EPD_WIDTH = 240
EPD_HEIGHT = 360

logger = logging.getLogger(__name__)


class EPD:
    def __init__(self):
        self.dc_pin = epdconfig.DC_PIN
        self.cs_pin = epdconfig.CS_PIN
        self.busy_pin = epdconfig.BUSY_PIN
        self.width = EPD_WIDTH
        self.height = EPD_HEIGHT

    NORMAL = 0
    COLD = 1
    lut_vcom = [$VCOM] + [0x00] * 30
    lut_ww = [$WW]
    lut_bw = [$BW]
    lut_wb = [$WB]
    lut_bb = [$BB]

    def send_command(self, command):
        epdconfig.digital_write(self.dc_pin, 0)
        epdconfig.digital_write(self.cs_pin, 0)
        epdconfig.spi_writebyte([command])

    def send_data(self, data):
        epdconfig.digital_write(self.dc_pin, 1)
        epdconfig.spi_writebyte([data])

    def send_data2(self, data):
        epdconfig.digital_write(self.dc_pin, 1)
        epdconfig.spi_writebyte2(data)

    def ReadBusy(self):
        logger.debug("waiting")
        self.send_command(0x71)
        while(epdconfig.digital_read(self.busy_pin) == 0):      # 0: busy
            self.send_command(0x71)
            epdconfig.delay_ms(5)

    def lut(self) :
        self.send_command(0x20);
        self.send_data2(self.lut_vcom[:56])
        self.send_command(0x21)
        for count in range(0, len(self.lut_ww)):
            self.send_data(self.lut_ww[count])
        first, second = (self.lut_bw, self.lut_wb) if self.Flag == 0 else (self.lut_wb, self.lut_bw)
        for command, table in enumerate((first, second, self.lut_bb), 0x22):
            self.send_command(command)
            self.send_data2(table[0:14])
            self.send_data2(table[14:] + [0] * (56 - len(table)))
        self.Flag ^= 1

    def init(self, weather):
        if (epdconfig.module_init() != 0):
            return -1
        self.Flag = 0
        for command, data in {0x00: (0xFF, 0x01), 0x01: b"\x03\x10\x3f\x3f\x03", 0x50: [0xB7]}.items():
            self.send_command(command)
            self.send_data2(data)
        self.ReadBusy()
        self.send_command(0x30)
        if weather == self.NORMAL:
            self.send_data(0x09)
        else:
            self.send_data(0x04)
        self.send_command(0x61)
        self.send_data(self.width)
        self.send_data(int(self.height / 256))
        self.send_data(self.height & 0xff)
        return 0

    def display(self, image):
        if (image == None):
            return
        self.send_command(0x13)
        for j in range(0, self.height):
            for i in range(0, int(self.width / 8)):
                self.send_data(image[i + j * int(self.width / 8)])
        self.lut()
        self.send_command(0x17)
        self.send_data(0xA5)
